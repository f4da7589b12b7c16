package texttable

import (
	"fmt"
	"strings"
)

// marks counts the cells that tell 1.5 from 1,5.
type marks struct {
	points, commas, wholes int
	// A doubtful cell, such as 1.234, may be a fraction or thousands.
	doubtfulPoint, doubtfulComma spot
}

type spot struct {
	cell string
	line int
}

func (m *marks) add(cell string, line int) {
	if len(cell) < 2 {
		return
	}
	switch at := max(strings.LastIndexByte(cell, '.'), strings.LastIndexByte(cell, ',')); {
	case at < 0:
		if len(strings.TrimLeft(cell, "+-")) == 3 && !isNaN(cell) {
			m.wholes++
		}
	case len(cell)-at == 4 && len(cell) <= 8 && grouped().MatchString(cell):
		if cell[at] == '.' {
			m.doubtfulPoint = spot{cell, line}
		} else {
			m.doubtfulComma = spot{cell, line}
		}
	case (cell[at] == '.') == (strings.IndexByte(cell, cell[at]) == at):
		m.points++ // a single point, or several commas
	default:
		m.commas++
	}
}

// decide goes by the cells that can be read only one way, if there are any.
func (m *marks) decide(delimiter string) (mark, error) {
	doubtful := m.doubtfulComma
	switch {
	case m.commas > m.points:
		return comma, nil
	case m.points > 0:
		return point, nil
	case doubtful.cell == "":
		if doubtful = m.doubtfulPoint; doubtful.cell == "" || m.wholes == 0 || delimiter == "," {
			return point, nil
		}
	case delimiter == ";" && m.doubtfulPoint.cell == "":
		return comma, nil
	}
	return 0, fmt.Errorf("line %d: %q may be a fraction or thousands; "+
		"save the numbers with no thousands separator and other than three decimals", doubtful.line, doubtful.cell)
}

// thousands returns a doubtful cell that is read as thousands, if there is one.
// A slip of the finger would look the same.
func (m *marks) thousands(decimal mark) spot {
	if decimal == point {
		return m.doubtfulComma
	}
	return m.doubtfulPoint
}

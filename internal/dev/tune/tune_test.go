package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"
)

func TestClimbingFindsThePeakAndLeavesOtherLinesAlone(t *testing.T) {
	const text = "package p\n\n// Fitted on 100 images.\nconst level, steps = 2.0, 4\nconst other = 7\n"
	s := parseSource([]byte(text), regexp.MustCompile("level|Fitted"))
	var level float64
	var steps int
	score := func(text []byte) (float64, error) {
		_, values, _ := strings.Cut(string(text), "= ")
		if _, err := fmt.Sscanf(values, "%f, %d\nconst other = 7", &level, &steps); err != nil || steps > 9 {
			return 0, errors.New("does not build")
		}
		return float64(steps) - 10*math.Abs(math.Log(level/0.5)), nil
	}
	if err := climb(s, score, io.Discard); err != nil {
		t.Fatal(err)
	}
	fitted, _ := s.text()
	if _, err := score(fitted); err != nil || steps != 9 || math.Abs(level-0.5) > 0.03 ||
		!strings.Contains(string(fitted), "on 100 images") {
		t.Errorf("error %v in\n%s", err, fitted)
	}
}

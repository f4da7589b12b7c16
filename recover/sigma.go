package recover

import (
	"fmt"
	"math"
	"strconv"
)

// A Sigma chooses σ, the bound on the residual ‖A x − y‖₂ over all channels.
//
// The zero value derives σ from the noise that the measurements record, or from
// an estimate where they record none.
type Sigma struct {
	rule  sigmaRule
	value float64
}

type sigmaRule string

const (
	recorded  sigmaRule = ""
	estimated sigmaRule = "auto"
	fixed     sigmaRule = "fixed"
)

// FixedSigma bounds the residual by sigma, in the measurements' units. With 0,
// PARNES solves basis pursuit: to a tolerance of 10⁻⁶ if it can in 2,000
// iterations, else of 10⁻³, unless Tol or MaxIter is set.
func FixedSigma(sigma float64) Sigma { return Sigma{rule: fixed, value: sigma} }

// AutoSigma derives σ from an estimate of the noise, whatever is recorded.
func AutoSigma() Sigma { return Sigma{rule: estimated} }

// String returns "" for the zero value, "auto", or the number.
func (s Sigma) String() string {
	if s.rule == fixed {
		return strconv.FormatFloat(s.value, 'g', -1, 64)
	}
	return string(s.rule)
}

// MarshalText returns what String does.
func (s Sigma) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText accepts what String returns.
func (s *Sigma) UnmarshalText(text []byte) error {
	if rule := sigmaRule(text); rule == recorded || rule == estimated {
		*s = Sigma{rule: rule}
		return nil
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return fmt.Errorf("sigma is %q; it must be a number or auto", text)
	}
	if err := FixedSigma(value).validate(); err != nil {
		return err
	}
	*s = FixedSigma(value)
	return nil
}

func (s Sigma) validate() error {
	if !(s.value >= 0) || math.IsInf(s.value, 0) {
		return fmt.Errorf("sigma is %v; it must be a finite number, 0 or more", s.value)
	}
	return nil
}

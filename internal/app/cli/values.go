package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// parsedFlag adds a flag whose value is checked as it is read. The usage names
// the value in backquotes and states the default.
func parsedFlag[T any](cmd *cobra.Command, value *T, name string, parse func(string) (T, error), usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

// listFlag adds a flag that holds one value or, if many is set, a list that is
// given with commas or by repeating the flag. What values holds is the default.
func listFlag[T comparable](cmd *cobra.Command, values *[]T, name string, many bool,
	parse func(string) (T, error), usage string) {
	var given []T
	cmd.Flags().Func(name, usage, func(text string) error {
		items := strings.Split(text, ",")
		if !many {
			given, items = nil, []string{text}
		}
		for _, item := range items {
			value, err := parse(strings.TrimSpace(item))
			if err != nil {
				return err
			}
			if !slices.Contains(given, value) {
				given = append(given, value)
			}
		}
		*values = given
		return nil
	})
}

// alias accepts another spelling of a flag.
func alias(cmd *cobra.Command, spelling, flag string) {
	earlier := cmd.Flags().GetNormalizeFunc()
	cmd.Flags().SetNormalizeFunc(func(set *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == spelling {
			name = flag
		}
		return earlier(set, name)
	})
}

// choices lists a flag's values for its usage.
func choices[T ~string](values []T) string { return strings.Join(words(values), ", ") }

// complete offers a flag's values to the shell.
func complete[T ~string](cmd *cobra.Command, flag string, values []T) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words(values),
		cobra.ShellCompDirectiveNoFileComp)))
}

func words[T ~string](values []T) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = string(v)
	}
	return texts
}

// parseRatio reads "0.25" or "25%". Both give the very same number.
func parseRatio(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number = strings.TrimSpace(number)
	ratio, err := strconv.ParseFloat(number, 64)
	if err == nil && percent {
		// Dividing would round twice: 33.3/100 is not 0.333.
		ratio, err = strconv.ParseFloat(strconv.FormatFloat(ratio, 'f', -1, 64)+"e-2", 64)
	}
	if parts, fraction := strings.CutPrefix(number, "1/"); fraction && !percent {
		ratio, err = strconv.ParseFloat(parts, 64)
		ratio, percent = 1/ratio, true // so that no percentage is suggested
	}
	switch {
	case err == nil && ratio > 0 && ratio <= 1:
		return ratio, nil
	case err == nil && ratio > 1 && ratio <= 100 && !percent:
		return 0, fmt.Errorf("a ratio is above 0 and at most 1; did you mean %s%%?", number)
	}
	return 0, errors.New("a ratio is above 0 and at most 1, such as 0.25 or 25%")
}

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, errors.New("give a finite number")
	}
	return v, nil
}

func parseNonNegative(text string) (float64, error) {
	if v, err := parseNumber(text); err == nil && v >= 0 {
		return v, nil
	}
	return 0, errors.New("give a finite number, 0 or more")
}

func parsePositive(text string) (float64, error) {
	if v, err := parseNumber(text); err == nil && v > 0 {
		return v, nil
	}
	return 0, errors.New("give a finite number above 0")
}

// parseCount reads a whole number from 1, also in the form 2e8.
func parseCount(text string) (int, error) {
	if v, err := parseNumber(text); err == nil && v >= 1 && v <= 1<<53 && v == math.Trunc(v) {
		return int(v), nil
	}
	return 0, errors.New("give a whole number, 1 or more")
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("give a whole number, 0 or more")
	}
	return seed, nil
}

// parseTimeout reads a duration; a bare number is in seconds.
func parseTimeout(text string) (time.Duration, error) {
	for _, unit := range []string{"", "s"} {
		if d, err := time.ParseDuration(text + unit); err == nil && d > 0 {
			return d, nil
		}
	}
	return 0, errors.New("give a time above 0, such as 500ms, 30s or 2m")
}

func parseBytes(text string) (int64, error) {
	if n, err := humanize.ParseBytes(text); err == nil && n >= 1e6 && n <= math.MaxInt64 {
		return int64(n), nil
	}
	return 0, errors.New("give a size with its unit, such as 500MB or 8GiB")
}

// parsePath refuses the empty name that an unset shell variable gives, which
// would otherwise pass for no flag at all.
func parsePath(text string) (string, error) {
	if text == "" {
		return "", errors.New("the name is empty")
	}
	return text, nil
}

// refuseUnused returns an error for a flag that was given although none of the
// chosen values of another flag makes use of it.
func refuseUnused[T ~string](cmd *cobra.Command, flag string, users []T, chooser string, chosen []T) error {
	if !cmd.Flags().Changed(flag) || slices.ContainsFunc(chosen, func(v T) bool { return slices.Contains(users, v) }) {
		return nil
	}
	return usagef("--%s has no effect with --%s %s; it applies to %s",
		flag, chooser, strings.Join(words(chosen), ","), choices(users))
}

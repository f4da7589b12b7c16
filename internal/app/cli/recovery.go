package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/wavelet"
)

// recoveryFlags say how images are recovered. In a sweep, methods is a list.
type recoveryFlags struct {
	methods []recover.Method
	given   job.Recovery
}

// methodsUsing lists the methods that make use of each flag.
var methodsUsing = map[string][]recover.Method{
	"wavelet":  {recover.PARNES},
	"shifts":   {recover.PARNES},
	"sigma":    {recover.PARNES, recover.TV, recover.Nonlocal},
	"tol":      {recover.PARNES, recover.TV},
	"max-iter": {recover.PARNES, recover.TV, recover.Nonlocal},
	"timeout":  {recover.PARNES, recover.TV, recover.Nonlocal},
}

func (f *recoveryFlags) register(cmd *cobra.Command, sweep bool) {
	f.methods = []recover.Method{recover.PARNES}
	name, usage := "method", "recover by this `METHOD`: %s (default parnes)"
	if sweep {
		f.methods = append(f.methods, recover.TV, recover.Linear)
		name, usage = "methods", "recover by these `METHODS`, with commas: %s (default parnes,tv,linear)"
	}
	listFlag(cmd, &f.methods, name, sweep, recover.ParseMethod, fmt.Sprintf(usage, choices(recover.Methods())))
	complete(cmd, name, recover.Methods())
	parsedFlag(cmd, &f.given.Wavelet, "wavelet", wavelet.ParseFamily, "give parnes this wavelet `FAMILY`, such as db4 or sym8 (default haar)")
	complete(cmd, "wavelet", wavelet.Families())
	parsedFlag(cmd, &f.given.Shifts, "shifts", parseCount, "average parnes over `N` shifted wavelet grids (default 4)")
	parsedFlag(cmd, &f.given.Sigma, "sigma", func(text string) (sigma recover.Sigma, err error) {
		if text == "" { // the library's spelling of the default
			return sigma, errors.New("give a number or auto")
		}
		err = sigma.UnmarshalText([]byte(text))
		return sigma, err
	}, "keep the residual's norm within `S`; auto estimates the noise (default from the recorded noise)")
	complete(cmd, "sigma", []string{"auto"})
	parsedFlag(cmd, &f.given.Tol, "tol", parsePositive, "relative tolerance `T` of the stopping test (default set by the method)")
	parsedFlag(cmd, &f.given.MaxIter, "max-iter", parseCount, "stop after `N` iterations (default set by the method)")
	parsedFlag(cmd, &f.given.Timeout, "timeout", parseTimeout, "stop an image's solve after this `TIME`, such as 30s")
}

// settings returns each method with the flags that it uses. A flag that none of
// them uses gets only a warning, so that a loop over methods can keep its flags.
func (f *recoveryFlags) settings(cmd *cobra.Command, c *console) ([]job.Recovery, error) {
	for _, flag := range slices.Sorted(maps.Keys(methodsUsing)) {
		if err := refuseUnused(cmd, flag, methodsUsing[flag], "method", f.methods); err != nil {
			c.warnf("%v", err)
		}
	}
	all := make([]job.Recovery, len(f.methods))
	for i, method := range f.methods {
		all[i] = job.Recovery{
			Method:  method,
			Wavelet: ifUsed(method, "wavelet", f.given.Wavelet),
			Shifts:  ifUsed(method, "shifts", f.given.Shifts),
			Sigma:   ifUsed(method, "sigma", f.given.Sigma),
			Tol:     ifUsed(method, "tol", f.given.Tol),
			MaxIter: ifUsed(method, "max-iter", f.given.MaxIter),
			Timeout: ifUsed(method, "timeout", f.given.Timeout),
		}
		if err := all[i].Options().Validate(); err != nil {
			return nil, usageError{err}
		}
	}
	return all, nil
}

// ifUsed returns a flag's value, or zero for a method that ignores the flag.
func ifUsed[T any](method recover.Method, flag string, value T) (used T) {
	if slices.Contains(methodsUsing[flag], method) {
		return value
	}
	return used
}

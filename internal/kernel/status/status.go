// Package status names the ways in which an iterative method ends.
package status

// A Status is the reason a method stopped, spelled as users see it.
type Status string

// The statuses. The public ones in solver and recover have the same values.
const (
	Converged      Status = "converged"
	IterationLimit Status = "iteration-limit"
	TimeLimit      Status = "time-limit"
	Stalled        Status = "stalled"
	Infeasible     Status = "infeasible"
	Done           Status = "done"
)

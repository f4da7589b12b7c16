// Package paper repeats the experiments of the PARNES paper (Gu, Lim and Wu),
// and sets the published figures beside ours. [Run] measures the tables' cells,
// [Render] lays them out, and [Main] is the paperbench command.
package paper

package recover

import (
	"context"
	"errors"

	"github.com/parnes-cs/parnes/internal/inverse"
)

func solveNonlocal(context.Context, *inverse.Problem[float32], []float32, request) (answer, error) {
	return answer{}, errors.New("the nonlocal method is not built in")
}

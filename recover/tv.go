package recover

import (
	"context"
	"errors"

	"github.com/parnes-cs/parnes/internal/inverse"
	"github.com/parnes-cs/parnes/internal/simd"
)

func solveTV[T simd.Float](context.Context, *inverse.Problem[T], []T, request) (answer, error) {
	return answer{}, errors.New("the tv method is not built in")
}

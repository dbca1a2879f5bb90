//go:build wasm

package main

import (
	"cmp"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

// eigenvalues returns those of (M+Mᵀ)/2, ascending.
func eigenvalues(r request) (bridge.Value, error) {
	m := r.matrix("M")
	if err := cmp.Or(fault.Matrix("M", m), fault.Square("M", m)); err != nil {
		return bridge.Absent, err
	}
	n, _ := m.Dims()
	if err := r.admit(n, eig.Memory(n)); err != nil {
		return bridge.Absent, err
	}
	for i := range n {
		for j, v := range m.Row(i)[:i] {
			if mirror := m.At(j, i); v != mirror {
				m.Set(i, j, v/2+mirror/2)
			}
		}
	}
	var e eig.Sym
	if err := e.FactorizeValues(m); err != nil {
		return bridge.Absent, err
	}
	return bridge.Floats(e.Values()), nil
}

//go:build go1.25

package main

import (
	"runtime/debug"
	"strings"
	"testing"
)

func TestCPUQuotaIsHonoured(t *testing.T) {
	info, ok := debug.ReadBuildInfo()
	if !ok || strings.Contains(info.String(), "maxprocs=0") || !strings.Contains(info.String(), "containermaxprocs=1") {
		t.Errorf("built with %v", info)
	}
}

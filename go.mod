module github.com/motifscan/motifscan

go 1.26.8

require (
	github.com/biogo/biogo v1.0.4
	golang.org/x/sys v0.51.0
)

GO ?= go
# The copy that .ci/run installs, or else the one on PATH.
LINTER ?= $(firstword $(wildcard .cache/tools/bin/golangci-lint) golangci-lint)

.PHONY: build demo test lint bench clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -o bin/bdec ./cmd/bdec

demo: build
	$(GO) run ./scripts/bench/gen ticks 5 | bin/bdec -s examples/ticks.ini

test:
	$(GO) test $(TESTFLAGS) ./...

lint:
	$(LINTER) run

# For example: make bench BENCHFLAGS='-rows ticks -runs 3'
bench:
	PATH="$(CURDIR)/.cache/tools/bin:$$PATH" $(GO) run ./scripts/bench $(BENCHFLAGS)

clean:
	rm -rf bin .cache/bench

// Package core is the mathematics of "Median Clipping for Zeroth-order
// Non-Smooth Optimization and Multi-Armed Bandit" (arXiv 2402.02461) as a pure
// Go library that knows nothing of markets. The code is in its subpackages.
package core

// Package bandit learns which of several arms has the least loss when the
// losses have heavy tails.
package bandit

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"unicode"

	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/matio"
)

// A solverError comes from a solver, so it names options by their fields in Go,
// and counts from 0.
type solverError struct{ error }

func (e solverError) Unwrap() error { return e.error }

var (
	// optionField matches the fields whose flag is their name with hyphens.
	optionField = regexp.MustCompile(`\b(Paper\.)?(RankTol|RelStepTol|StepTol|Tol|MaxIter|MaxMemory|Threads|Slack|MinEig|MaxEig|Ridge|Prior|MinNorm|` +
		`Method|Init|Start|Rank|By|Alpha|Tau|Sigma|Eta|Gamma|Nonsymmetric|Noise|Offset|Robust|Errors|Residuals|Dual|Factor|NullBasis|History|` +
		`Weights|Fixed|Known|Pattern|Band|Toeplitz|Basis|NullVectors|Trace|Inertia|Design)\b`)
	// otherFields gives the flags of the rest.
	otherFields = strings.NewReplacer("AutoNoise", "--noise auto", "StartComplex", "--start", "EntryWeights", "--weights", "Diagonal", "--band 0", "Directions", "V", "Target", "M")
	// index matches a place that is counted from 0, and entryOfA one in A.
	index    = regexp.MustCompile(`\w\[\d+(,\d+)?\]|\brow \d+ of Y`)
	entryOfA = regexp.MustCompile(`\bA\[\d+,\d+\]`)
)

// inFlags puts a solver's words in the command's terms.
func inFlags(message string) string {
	message = optionField.ReplaceAllStringFunc(otherFields.Replace(message), func(field string) string {
		flag := "-"
		for _, r := range strings.TrimPrefix(field, "Paper.") {
			if unicode.IsUpper(r) {
				flag += "-"
			}
			flag += string(unicode.ToLower(r))
		}
		return flag
	})
	if index.MatchString(message) {
		message = strings.TrimSuffix(message, ".") + " (indices counted from 0)"
	}
	return message
}

// asSentence words a violation of the structure for the verdict, which counts from 1.
func asSentence(violation string) string {
	violation = inFlags(entryOfA.ReplaceAllStringFunc(violation, func(entry string) string {
		var i, j int
		fmt.Sscanf(entry, "A[%d,%d]", &i, &j)
		return fmt.Sprintf("the entry in row %d, column %d", i+1, j+1)
	}))
	return strings.ToUpper(violation[:1]) + violation[1:] + "."
}

// explain puts an error in the command's terms.
func (a *app) explain(err error) string {
	switch e := err.(type) {
	case *matio.Error:
		plain := *e
		if plain.Option = ""; e.Option != "" {
			return plain.Error() + "." + a.hints(e.Options()...)
		}
	case *fs.PathError:
		return "cannot read " + e.Path + ": " + e.Err.Error()
	case solverError:
		message := err.Error()
		if errors.Is(err, lmils.ErrMemory) && a.memoryCap.room() < a.maxMemory {
			message = strings.Replace(message, "MaxMemory", "what the memory limit of "+a.memoryCap.source+" leaves", 1)
		}
		return strings.Replace(inFlags(message), "with a structure", "with "+a.givenStructure(), 1)
	}
	return err.Error()
}

package matio_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/procrustes/procrustes/matio"
)

func Example() {
	f, err := matio.Read(strings.NewReader("Fx;Fy\r\n1,5;-2\r\n3;4,25\r\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	m, err := f.Matrix("")
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range m.Notes {
		fmt.Println(note.Text)
	}
	if err := matio.Write(os.Stdout, m, matio.JSON); err != nil {
		log.Fatal(err)
	}
	// Output:
	// skipped the header on line 1 ("Fx;Fy")
	// read decimal commas
	// [[1.5, -2],
	//  [3, 4.25]]
}

func ExampleError() {
	f, err := matio.Read(strings.NewReader("1.5,2\n3,4.2S\n"), nil)
	if err == nil {
		_, err = f.Matrix("")
	}
	fmt.Println(err)
	// Output: line 2, column 2: "4.2S" is not a number
}

func ExampleFile_Select() {
	const table = "time,Fx,Fy,operator,ux,uy\ns,N,N,,mm,mm\n0.0,10,-2,Ann,0.1,0.2\n0.5,30,,Ann,0.3,0.4\n1.0,50,6,Bo,0.5,0.6\n"
	f, err := matio.Read(strings.NewReader(table), &matio.Options{DropGaps: true})
	if err != nil {
		log.Fatal(err)
	}
	parts, err := f.Select("", "ux:uy", "2,3")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(parts[1].ColumnNames, parts[1].Dropped)
	fmt.Println(parts[1].Real)
	// Output:
	// [Fx Fy] [1]
	// [[10 -2]
	//  [50  6]]
}

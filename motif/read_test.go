package motif

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/motifscan/motifscan/encode"
)

// read returns a file's motifs as "name=pattern;...", or its error, and its notes.
func read(text string, o Options) (result, notes string) {
	o.Note = func(message string) { notes += message + "\n" }
	motifs, err := Read(strings.NewReader(text), o)
	if err != nil {
		return "error: " + err.Error(), notes
	}
	var parts []string
	for _, m := range motifs {
		parts = append(parts, m.Name+"="+m.Pattern)
	}
	return strings.Join(parts, ";"), notes
}

var notations = map[string]string{
	"gaattc": "GAATTC", "5'-ACG TAC-3'": "ACGTAC", "5′- acg -3′": "ACG", "5-ACGT-3": "ACGT", "3'-AACG-5'": "GCAA",
	"/5Phos/ACGT": "ACGT", "/56-FAM/AC/ZEN/GT/3IABkFQ/": "ACGT", "AC/ideoxyI/G/iMe-dC/T/iBiodT/": "ACIGCTT", "ACG/3InvdT/": "ACG",
	"[VIC]ACGT[MGB]": "ACGT", "GCAUdTdT": "GCAUTT", "mA*mC*GT": "ACGT",
	"[FAM]ACGT[BHQ1]": "ACGT", "A*C*GT": "ACGT", "+A+CGT": "ACGT", "rArCrGrU": "ACGU", "mA*mC*mGT": "ACGT", "ACrGT": "ACRGT",
	"G^AATT_C": "GAATTC", "GGTCTC(1/5)": "GGTCTC", "(10/12)CGANNNNNNTGC(12/10)": "CGANNNNNNTGC", "CCTCAGC(-5/-2)": "CCTCAGC",
	"CAC[AG]TG": "CACRTG", "CAC(A/G)TG": "CACRTG", "CAC[c/t]TG": "CACYTG", "AN{4}T": "ANNNNT", "[AT]{2}": "WW",
	"gattaca<ngg>": "GATTACA<NGG>", "<A><C>G": "<AC>G", "<N{2}>A": "<NN>A", "ACG\u00a0T": "ACGT", "AUGI": "AUGI",
}

func TestNotation(t *testing.T) {
	for notation, want := range notations {
		if m, err := Parse("", notation, encode.DNA); err != nil || m.Pattern != want || m.Name != want {
			t.Errorf("%s: got %+v, %v; want %s", notation, m, err, want)
		}
	}
	for notation, want := range map[string]string{
		"": "no letters", "^": "no letters", "ACJ": "--alphabet protein", "AC-GT": "'-'", "AC1": "'1'", "A<C": "no '>'", "A>C": "'>'",
		"A[CG": "no ']'", "A[]": "empty", "A[^C]": "'^'", "(AC/GT)": "single letters", "(CA){3}": "single letters", "N{2,4}": "range", "{2}": "count",
		"N{2000000}": "limit", "N{999999}A{9}": "limit", "ACGT[DYK]": "label", "G/AATTC": "cut or a choice", "AC/i8oxo/GT": "may stand for a base",
	} {
		if m, err := Parse("", notation, encode.DNA); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %+v, %v; want an error with %q", notation, m, err, want)
		}
	}
	if m, _ := Parse("", "c-x(2)-[st]-B<k>", encode.Protein); m.Pattern != "CXX[ST]B<K>" {
		t.Errorf("protein: got %q", m.Pattern)
	}
	if m, _ := Parse("", " a[b]é<", encode.Text); m.Pattern != " A[B]é<" {
		t.Errorf("text: got %q", m.Pattern)
	}
}

// files are motif files, what they hold or an error's words, and words of the note that they draw.
var files = []struct{ text, want, note string }{
	{"GAATTC\nggatcc", "GAATTC=GAATTC;GGATCC=GGATCC", ""},
	{"TAG\nTAA\nTGA\nA\n", "TAG=TAG;TAA=TAA;TGA=TGA;A=A", ""},
	{"EcoRI GAATTC\nmy site  GANTC # a remark\nCCGG\n", "EcoRI=GAATTC;my site=GANTC;CCGG=CCGG", ""},
	{"GAATTC EcoRI\nGANTC my site\n", "EcoRI=GAATTC;my site=GANTC", ""},
	{"GAATTC\tEcoRI\nAGCT\tAluI\n", "EcoRI=GAATTC;AluI=AGCT", ""},
	{"a\tGATTACA\nGGATCCA\nb\tCCGGAA\n", "a=GATTACA;GGATCCA=GGATCCA;b=CCGGAA", ""},
	{"EcoRI GAATTC 1\nAluI AGCT 2\n", "EcoRI=GAATTC;AluI=AGCT", ""},
	{"ACAC\nm GATTACA\nm WGATAR\n", "ACAC=ACAC;m=GATTACA;m=WGATAR", ""},
	{"ACAC\nm,GATTACA\nn,CCGGAAT\n", "ACAC=ACAC;m=GATTACA;n=CCGGAAT", ""},
	{"1,ACGT\n2,GGCC\n", "1=ACGT;2=GGCC", ""},
	{"primer #1 GATTACA\nprimer #2 CCGGAAT\n", "primer #1=GATTACA;primer #2=CCGGAAT", ""},
	{">a first\nGAT\nTACA\n\n> b\nccgg\n>\nAC\n", "a=GATTACA;b=CCGG;AC=AC", ""},
	{"My motifs\n>a\nGATTACA\n", "a=GATTACA", "title"},
	{"m\tAACC\nm\tGAGT\nn\tAACC\nm\taacc\n", "m=AACC;m=GAGT;n=AACC", ""},

	{"GATA\tWGATAR\nMYC\tCAC[AG]TG\n", "GATA=WGATAR;MYC=CACRTG", ""},
	{"WGATAR GATA\nCACGTG MYC\n", "GATA=WGATAR;MYC=CACGTG", ""},
	{"GATA WGATAR\n", "GATA=WGATAR", ""},
	{"TATA,TATAWAWR\nCCAAT,RRCCAATSR\nSMAD,GTCT\nSTAT,TTCNNNGAA\n", "TATA=TATAWAWR;CCAAT=RRCCAATSR;SMAD=GTCT;STAT=TTCNNNGAA", ""},
	{"GATA1\tGATA\nGATA2\tGATC\n", "GATA1=GATA;GATA2=GATC", ""},
	{"TATA box\tCG\nGC box\tGC\n", "TATA box=CG;GC box=GC", ""},
	{"GATTACAGG,GATTACAGG\nCCGGAATT,ccggaatt\n", "GATTACAGG=GATTACAGG;CCGGAATT=CCGGAATT", ""},
	{"p1,R,GATTACA\np2,R,CCGGAAT\n", "p1=GATTACA;p2=CCGGAAT", ""},

	{"ACG TAC GTA\nGGA TCC A\n", "ACGTACGTA=ACGTACGTA;GGATCCA=GGATCCA", ""},
	{"p1 ACG TAC GT\nMYC CAC GTG\nTAT GGA TCC\n", "p1=ACGTACGT;MYC=CACGTG;TAT=GGATCC", ""},
	{"MYC CAC GTG\n", "MYC=CACGTG", ""},
	{"fwd 5'-ACG TAC GTA-3'\nrev 5' GGATCCA 3'\n", "fwd=ACGTACGTA;rev=GGATCCA", ""},
	{"5'-ACG TAC-3'\n", "ACGTAC=ACGTAC", ""},
	{"ACG TAC GTA first\nGGA TCC second one\n", "first=ACGTACGTA;second one=GGATCC", ""},

	{"sgRNA\nGATTACAGATTACA\n", "GATTACAGATTACA=GATTACAGATTACA", ""},
	{"DNA\nGATC\n", "GATC=GATC", ""},
	{"gene,sgRNA\nMYC,GATTACAGATTACA\n", "MYC=GATTACAGATTACA", ""},
	{"id,tag\nx,GATC\n", "x=GATC", ""},
	{"sgRNA\tsequence\tgene\ns1\tGATTACAGG\tMYC\n", "s1=GATTACAGG", ""},
	{"Name,Sequence,Reverse complement\na,TGTAGCAAGT,ACTTGCTACA\n", "a=TGTAGCAAGT", ""},
	{"Sequence name;Sequence (5'-3');Tm\nf;GATTACA;55,1\n", "f=GATTACA", ""},
	{"motif\tconsensus\nGATA\tWGATAR\nMYC\tCACGTG\n", "GATA=WGATAR;MYC=CACGTG", ""},
	{"gene_id,UID,seq,\nA1,u1,GATTACAG,x\nA1,u2,CCGGAATT,\n", "u1=GATTACAG;u2=CCGGAATT", ""},
	{"#Well\tName\tSequence\nA1\tr1\t/5Phos/CATCGGCG\n", "r1=CATCGGCG", ""},
	{"name seq tm\nf GATTACA 55\nr CCGGAAT 60\n", "f=GATTACA;r=CCGGAAT", ""},
	{"Enzyme name   Recognition site\nEco RI        G^AATTC\n", "Eco RI=GAATTC", ""},
	{"name,seq\na,GATTACA\nname,seq\nb,CCGGAAT\n", "a=GATTACA;b=CCGGAAT", ""},
	{"ref\t47\t54\tleft\t1\t+\tGATTACA\nref\t60\t67\tright\t1\t-\tCCGGAAT\n", "left=GATTACA;right=CCGGAAT", ""},
	{"ref 47 54 left 1 + GATTACA\nref 60 67 right 1 - CCGGAAT\n", "left=GATTACA;right=CCGGAAT", ""},
	{"Adapter, 3' end\t\t\tGATTACA\nPolyA\t\tAAAAAAA\n", "Adapter, 3' end=GATTACA;PolyA=AAAAAAA", ""},
	{"\"name\",\"seq\",\"a\nlong note\"\n\"a, \"\"b\"\"\",\"GATTACA\",\"x\ny\"\n", `a, "b"=GATTACA`, ""},
	{"sep=;\nname;seq\n;;\n\"# not this\";;\na;GATTACA\n", "a=GATTACA", ""},
	{"\"GATTACA\",,\n\"CCGG\",,\n", "GATTACA=GATTACA;CCGG=CCGG", ""},
	{"| name | seq |\n| a | GATTACA |\n", "a=GATTACA", ""},

	{"Primer list, March\n\nName,Sequence\nf,GATTACA\n", "f=GATTACA", "line 1"},
	{"Primer list, March\nf,GATTACA\nr,CCGG\n", "f=GATTACA;r=CCGG", "line 1"},
	{"My data\nGATTACA\nCCGG\n", "GATTACA=GATTACA;CCGG=CCGG", "line 1"},
	{"Primer sequences for the lab\nExported 2024-03-01\nf\tGATTACA\n", "f=GATTACA", "lines 1 to 2"},
	{"Nombre;Secuencia\nf;GATTACA\n", "f=GATTACA", "header"},
	{"[Header],,\nDate,1/2/2017,\n[Settings],,\nAdapter,CTGTCTCTTATACACATCT,\n[Data],,\nSample_ID,Sample_Name,index\n1,x,GAATCTGA\n2,x,AGCAGGAA\n", "1=GAATCTGA;2=AGCAGGAA", "[Data]"},
	{"[Header]\n[BCLConvert_Data]\nSample_ID,Index\ns,GAATCTGA\n[Cloud_Data]\nSample_ID,Project\ns,p\n", "s=GAATCTGA", "BCLConvert"},

	{"M\xfcller,GATTACA\nM\u00fcller,CCGG\n", "Müller=GATTACA;Müller=CCGG", ""},
	{"\xc3\xe5\xed,GATTACA\n", "Ãåí=GATTACA", "Windows-1252"},

	{"Name,sgRNA,PAM sequence\ng,ACGTTGCAAGGC,TGG\n", "g=ACGTTGCAAGGC", ""},
	{"Name,Primer,RNA-seq\ng,ACGTTGCAAGGC,Y\nh,TTGACCGATAGG,N\n", "g=ACGTTGCAAGGC;h=TTGACCGATAGG", ""},
	{"name,pattern,context\ng,GATA,ACGTTGCAAGGC\n", "g=GATA", ""},
	{"sample,tag\ns1,ACGTTGCAAGGC\n", "s1=ACGTTGCAAGGC", ""},
	{"Sample\tMID\ns1\tACGTTGCAAGGC\n", "s1=ACGTTGCAAGGC", ""},
	{"consensus\tWGATAR\nmutant\tWCTTAR\n", "consensus=WGATAR;mutant=WCTTAR", ""},
	{"gene\tCG\n", "gene=CG", ""},
	{"Motif,Site\nGATA,WGATAR\nMYC,CACRTG\n", "GATA=WGATAR;MYC=CACRTG", ""},
	{"seq\tCCWGG\n", "seq=CCWGG", ""},
	{"dcm\tccwgg\nEcoRI\tGAATTC\n", "dcm=CCWGG;EcoRI=GAATTC", ""},
	{"drach\nGGACT\n", "DRACH=DRACH;GGACT=GGACT", ""},
	{"Alu I AGCT\nEcoRI GAATTC\n", "Alu I=AGCT;EcoRI=GAATTC", ""},
	{"ACG TTG CAA TTAA\nTTG ACC GAT\n", "ACGTTGCAATTAA=ACGTTGCAATTAA;TTGACCGAT=TTGACCGAT", ""},
	{"F1 AC GTT GCAA GGC\nprimer A TTG ACC GAT\n", "F1=ACGTTGCAAGGC;primer A=TTGACCGAT", ""},
	{"1\t100\t200\tp\t1\t+\tACGTTGCAAGGC\n", "p=ACGTTGCAAGGC", ""},
	{"My motifs\nGAATTC\n", "GAATTC=GAATTC", "line 1"},
	{"Primer set A\nF ACGTTGCAAGGC\nR TTGACCGATAGG\n", "F=ACGTTGCAAGGC;R=TTGACCGATAGG", "line 1"},
	{"Primers for BRCA\nACGTTGCAAGGC\n", "ACGTTGCAAGGC=ACGTTGCAAGGC", "line 1"},
	{"Batch A\nname\tsequence\np\tACGTTGCAAGGC\n", "p=ACGTTGCAAGGC", "line 1"},
	{"Arnt\nA [4 19 0]\nC [16 0 20]\nG [0 1 0]\nT [0 0 0]\n", "CAC=CAC", "line 1"},
	{"\t1\t2\t3\nA\t4\t19\t0\nC\t16\t0\t20\nG\t0\t1\t0\nT\t0\t0\t0\n", "CAC=CAC", "line 1"},

	{"Name,Index,Adapter sequence\ng,ACGTTGCAAGGC,TTGACCGATAGG\n", "error: --sequence-column", ""},
	{"Gene,Forward primer,Reverse\ng,ACGTTGCAAGGC,TTGACCGATAGG\nh,ACGTTGCAAGGC,\ni,TTGACCGATAGG,\n", "error: --sequence-column", ""},
	{"p1\tACGTN{2,4}ACGT\np2\tACGTTGCAAGGC\n", "error: line 1|range", ""},
	{"a\t(CAG)5\np2\tACGTTGCAAGGC\n", "error: line 1", ""},
	{"Name,Sequence\na,ACGTTGCAAGGC\nb,NA\n", "error: line 3|no motif", ""},
	{"", "error: no motifs", ""},
	{"# nothing\nname,seq\n", "error: no motifs", ""},
	{"a\tGATJACA\nb\tGATTACA\nc\tCCGGAA\n", "error: line 1, column 2|'J'", ""},
	{"GATJACA\nGATTACA\n", "error: line 1|'J'", ""},
	{"GATTACA\nhello\nCCGGAA\n", "error: line 2|hello", ""},
	{"GATA\tWGATAR\nMYC\tCACJTG\n", "error: line 2, column 2", ""},
	{"TruSeq RNA\tGATTAXA\n", "error: line 1, column 2", ""},
	{"name,seq\na,\nb,GATTACA\n", "error: line 2, column 2|no motif", ""},
	{"name,seq\na,pending\nb,GATTACA\n", "error: line 2, column 2|pending", ""},
	{"name,seq\nlost\nb,GATTACA\n", "error: line 2, column 2", ""},
	{"a,GATTACA\nMYC\nb,CCGGAAT\n", "error: line 2", ""},
	{"PKKKRKVE\nEEPLLQ\n", "error: line 1|--alphabet protein", ""},
	{">a\nGATT\nAJA\n", "error: line 3|'J'", ""},
	{">a\n>b\nACGT\n", "error: line 1|no letters", ""},
	{"assay,fwd,rev\nA1,GTGCCAGCAGCC,GGACTACAAGGG\n", `error: 2 ("fwd")|3 ("rev")|--sequence-column`, ""},
	{"id,index,index2\ns,GAATCTGA,AGCAGGAA\n", "error: index2|--sequence-column", ""},
	{"GTGCCAGCAGCC GGACTACAAGGG\n", "error: 1 and 2|--sequence-column", ""},
	{"PK\x03\x04....[Content_Types].xml", "error: xlsx|CSV", ""},
	{"\x00\x01\x02\x03\x04", "error: binary", ""},
}

func matches(got, want string) bool {
	words, isError := strings.CutPrefix(want, "error: ")
	if !isError || !strings.HasPrefix(got, "error: ") {
		return got == want
	}
	for word := range strings.SplitSeq(words, "|") {
		if !strings.Contains(got, word) {
			return false
		}
	}
	return true
}

func TestFiles(t *testing.T) {
	for _, f := range files {
		got, notes := read(f.text, Options{})
		if !matches(got, f.want) || !strings.Contains(notes, f.note) || f.note == "" && notes != "" {
			t.Errorf("%q:\n got %s, with the notes %q\nwant %s, with %q", f.text, got, notes, f.want, f.note)
		}
	}
}

func TestOptions(t *testing.T) {
	const assays = "assay,fwd,rev,lab\nA1,GTGCCAGC,GGACTACA,x\nA2,CCGGAATT,,y\n"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{assays, Options{SequenceColumns: []string{"FWD"}, NameColumn: "lab"}, "x=GTGCCAGC;y=CCGGAATT"},
		{assays, Options{SequenceColumns: []string{"2", "rev"}}, "A1_fwd=GTGCCAGC;A1_rev=GGACTACA;A2_fwd=CCGGAATT"},
		{assays, Options{SequenceColumns: []string{"rev"}}, "error: line 3, column 3"},
		{assays, Options{SequenceColumns: []string{"probe"}}, "error: no column|assay"},
		{assays, Options{SequenceColumns: []string{"2"}, NameColumn: "9"}, "error: no column 9"},
		{"GATTACAGG\tCG\n", Options{SequenceColumns: []string{"2"}, NameColumn: "1"}, "GATTACAGG=CG"},
		{"NLS\tPKKKRKV\nglyco\tNX[ST]\n", Options{Alphabet: encode.Protein}, "NLS=PKKKRKV;glyco=NX[ST]"},
		{"KDEL retention\nRGD Integrin\n", Options{Alphabet: encode.Protein}, "retention=KDEL;Integrin=RGD"},
		{"name,sequence\nlongername,RGD\n", Options{Alphabet: encode.Protein}, "longername=RGD"},
		{"name\tpattern\nsequon\tN-{P}-[ST]\n", Options{Alphabet: encode.Protein}, "sequon=N[ACDEFGHIKLMNOQRSTUVWY][ST]"},
		{"name\tpattern\nsequon\tC?C\n", Options{Alphabet: encode.Protein}, "error: line 2, column 2"},
		{"zinc\tC-x(2,4)-C\nrgd\tR-G-D\n", Options{Alphabet: encode.Protein}, "error: line 1, column 2|range"},
		{"KDEL\nrgd\n", Options{Alphabet: encode.Protein}, "KDEL=KDEL;RGD=RGD"},
		{"of the\nname\tmy, text \n", Options{Alphabet: encode.Text}, "OF THE=OF THE;name=MY, TEXT "},
		{">a\n to be\n", Options{Alphabet: encode.Text}, "a= TO BE"},
	} {
		if got, _ := read(c.text, c.options); !matches(got, c.want) {
			t.Errorf("%q with %+v:\n got %s\nwant %s", c.text, c.options, got, c.want)
		}
	}
}

func TestSavingAgainChangesNothing(t *testing.T) {
	encodings := map[string]func(string) (string, error){
		"UTF-8":        func(s string) (string, error) { return s, nil },
		"UTF-8, mark":  unicode.UTF8BOM.NewEncoder().String,
		"UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String,
		"UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String,
		"Windows-1252": charmap.Windows1252.NewEncoder().String,
		"gzip": func(s string) (string, error) {
			var b bytes.Buffer
			w := gzip.NewWriter(&b)
			_, _ = w.Write([]byte(s))
			err := w.Close()
			return b.String(), err
		},
	}
	rows := [][]string{{"Müller", "GAATTC", "55"}, {"GATA", "5’-WGATAR-3’", "60"}, {"MYC", "CAC[AG]TG", "61"}}
	const want = "Müller=GAATTC;GATA=WGATAR;MYC=CACRTG"
	for variant := range 64 {
		for _, separator := range []string{"\t", ",", ";", " ", ", ", "   "} {
			has := func(bit int) bool { return variant>>bit&1 != 0 }
			var lines []string
			add := func(cells ...string) {
				if has(0) {
					lines = append(lines, `"`+strings.Join(cells, `"`+separator+`"`)+`"`)
				} else {
					lines = append(lines, strings.Join(cells, separator))
				}
				if has(1) {
					lines = append(lines, strings.Repeat(separator, 2), "# a comment")
				}
			}
			if has(2) {
				lines = append(lines, "Sites, as of March")
			}
			if has(3) {
				add("Name", "Motif", "Tm")
			}
			for _, row := range rows {
				if has(4) {
					add(row[0], strings.ToLower(row[1]), row[2])
				} else {
					add(row...)
				}
			}
			for name, encoding := range encodings {
				text, err := encoding(strings.Join(lines, []string{"\n", "\r\n", "\r"}[variant%3]) + map[bool]string{true: "\n"}[has(5)])
				if got, _ := read(text, Options{}); got != want || err != nil {
					t.Fatalf("%q in %s: got %s, %v", lines, name, got, err)
				}
			}
		}
	}
}

func TestTheLayoutHoldsPastTheSample(t *testing.T) {
	var b strings.Builder
	for i := range 3 * sampleRows {
		fmt.Fprintf(&b, "g%d,GATTACA\n", i)
	}
	if got, _ := read(b.String()+"last,GATTXCA\n", Options{}); !matches(got, fmt.Sprintf("error: line %d, column 2", 3*sampleRows+1)) {
		t.Error(got[:min(len(got), 200)])
	}
}

func FuzzParse(f *testing.F) {
	for notation := range notations {
		f.Add(notation, uint8(0))
	}
	f.Add("c-x(2)-[st]", uint8(1))
	f.Fuzz(func(t *testing.T, notation string, alphabet uint8) {
		a := encode.Alphabet(alphabet % 3)
		if m, err := Parse("", notation, a); err == nil {
			if again, err := Parse("", m.Pattern, a); again != m || err != nil {
				t.Fatalf("%q gives %q, which gives %q, %v", notation, m.Pattern, again.Pattern, err)
			}
		}
	})
}

func fuzzRead(t *testing.T, text string, alphabet uint8) {
	a := encode.Alphabet(alphabet % 3)
	motifs, _ := Read(strings.NewReader(text), Options{Alphabet: a, SequenceColumns: [][]string{nil, {"2"}, {"seq", "1"}}[alphabet/3%3]})
	for _, m := range motifs {
		if again, err := Parse(m.Name, m.Pattern, a); m.Name == "" || m.Matrix == nil && (again != m || err != nil) {
			t.Fatalf("%q gives %+v, which is not in its final form: %v", text, m, err)
		}
	}
}

func FuzzTables(f *testing.F) {
	for _, file := range files {
		f.Add(file.text, uint8(0))
	}
	f.Fuzz(fuzzRead)
}

// hyperscan PATTERNS FASTA prints a BED row for each match of some regular expressions.
//
// Each line of PATTERNS is a length and an expression. The genome goes through
// Hyperscan's streaming mode in large pieces, without its line ends.
#include <hs/hs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST 4096
#define PIECE (1 << 20)

static unsigned width[MOST];
static char name[256];

static int on_match(unsigned id, unsigned long long unused, unsigned long long end, unsigned flags, void *user) {
    return printf("%s\t%llu\t%llu\tp%u\t0\t.\n", name, end - width[id], end, id) < 0;
}

static void require(int ok, const char *what) {
    if (!ok) {
        fprintf(stderr, "hyperscan: %s\n", what);
        exit(1);
    }
}

int main(int argc, char **argv) {
    require(argc == 3, "usage: hyperscan PATTERNS FASTA");
    FILE *patterns = fopen(argv[1], "r"), *fasta = fopen(argv[2], "r");
    require(patterns && fasta, "cannot open a file");

    static char *expression[MOST];
    static unsigned id[MOST];
    unsigned count = 0;
    for (; count < MOST && fscanf(patterns, "%u %ms", &width[count], &expression[count]) == 2; count++) id[count] = count;

    hs_database_t *database;
    hs_compile_error_t *error;
    hs_scratch_t *scratch = NULL;
    hs_stream_t *stream;
    require(!hs_compile_multi((const char **)expression, NULL, id, count, HS_MODE_STREAM, NULL, &database, &error), "cannot compile");
    require(!hs_alloc_scratch(database, &scratch) && !hs_open_stream(database, 0, &stream), "out of memory");

    static char piece[2 * PIECE];
    size_t filled = 0;
    for (char *line; (line = fgets(piece + filled, PIECE, fasta));) {
        int is_header = *line == '>';
        if (!is_header) filled += strcspn(line, "\n");
        if (is_header || filled >= PIECE) {
            hs_scan_stream(stream, piece, filled, 0, scratch, on_match, NULL);
            filled = 0;
        }
        if (is_header) {
            hs_reset_stream(stream, 0, scratch, on_match, NULL);
            sscanf(line, ">%255s", name);
        }
    }
    hs_scan_stream(stream, piece, filled, 0, scratch, on_match, NULL);
    return hs_close_stream(stream, scratch, on_match, NULL);
}

*> The system routines.
identification division.
program-id. routines.
data division.
working-storage section.
01 stream pic x(4).
01 place pic x(8) comp-x.
01 amount pic x(4) comp-x.
01 letters pic x(8) value "abcdefgh".
01 details.
   05 file-size pic x(8) comp-x.
   05 filler pic x(8).
01 outcome pic s999.
01 routine pic x(12) value "CBL_TOUPPER".
procedure division.
    call "CBL_CREATE_DIR" using "yard" perform report-status
    call "CBL_CREATE_DIR" using "yard" perform report-status
    call "C$CHDIR" using "yard" outcome display outcome
    call "CBL_OPEN_FILE" using "bin" 1 0 0 stream perform report-status
    call "CBL_CREATE_FILE" using "bin" 3 0 0 stream
    move 2 to place move 5 to amount
    call "CBL_WRITE_FILE" using stream place amount 0 letters
    move 5 to place move all "." to letters
    call "CBL_READ_FILE" using stream place amount 0 letters display letters
    move 50 to place
    call "CBL_READ_FILE" using stream place amount 0 letters perform report-status
    move 0 to place amount
    call "CBL_READ_FILE" using stream place amount 128 letters
    move place to outcome display outcome
    call "CBL_CLOSE_FILE" using stream perform report-status
    call "CBL_COPY_FILE" using "bin" "copy"
    call "CBL_RENAME_FILE" using "copy" "spare"
    call "CBL_DELETE_FILE" using "bin"
    call "CBL_CHECK_FILE_EXIST" using "bin" details perform report-status
    call "CBL_CHECK_FILE_EXIST" using "spare" details
    move file-size to outcome display outcome
    set environment "DEPOT" to "north"
    call "SYSTEM" using "echo $DEPOT; ls; exit 3" perform report-status

    move "abcdefgh" to letters
    call "CBL_XOR" using "  " letters by value 2
    call "CBL_AND" using letters(1:1) letters(8:1) by value 1
    call "C$TOUPPER" using letters(5:) by value 1 display letters
    move 3 to amount
    call routine using letters by value amount display letters
    move " ab" to letters
    call "C$JUSTIFY" using letters display letters "|"
    call "C$JUSTIFY" using letters "C" display letters "|"
    move x"4101" to letters call "C$PRINTABLE" using letters display letters "|"
    call "C$SLEEP" using 0
    stop run.
report-status.
    move return-code to outcome
    display outcome.

identification division.
program-id. records.
environment division.
input-output section.
file-control.
    select tape-file assign to "TAPE".
data division.
file section.
fd tape-file.
01 tape-record pic x(8).
working-storage section.
01 money typedef pic s9(3)v99 comp-3.
01 place-type is typedef.
   05 town pic x(4) value "Bree".
      88 is-home value "Bree".
   05 miles pic 99 value 12.
01 journey.
   05 origin usage place-type.
   05 stops type to place-type occurs 2.
01 goal same as origin.
01 banner-line.
   05 filler pic x value "H".
   05 heading-text pic x(7).
01 sale.
   05 sale-kind pic x value "S".
   05 price usage money value -1.5.
   05 sold pic s9(4) value -7.
01 menu-area.
   05 listed pic x(4) value "abcd".
   05 options-list redefines listed.
      10 one-option pic xx occurs 3.
   05 last-mark pic x value "!".
01 menu-copy.
   05 listed pic x(5).
01 eof pic x value "n".
01 nearly comp-2 value 0.99999999.
01 one comp-2 value 1.
linkage section.
01 parm.
   05 parm-length pic s9(4) comp.
   05 parm-text pic x(10).
procedure division using parm.
    if tape-record = low-values display parm-length " " parm-text "|" end-if
    move 7 to miles of stops (2)
    if is-home of goal display journey " " length of goal end-if
    move "ef" to one-option (3)
    move corresponding menu-area to menu-copy
    display menu-area " " menu-copy "|"
    open output tape-file
    move "sales" to heading-text
    write tape-record from banner-line
    write tape-record from sale
    close tape-file
    initialize sale banner-line
    open input tape-file reversed
    read tape-file into sale
    read tape-file into banner-line
    read tape-file at end move "y" to eof end-read
    close tape-file
    *> Branches that do the same are written once.
    if sold = 0 display "none" else if sold < 0 display "none" else display "some".
    display price " " sold " " heading-text eof
    if nearly = one and 1 = nearly and nearly not = 1 display "near" eof (1:sold + 7) "|".
    goback.

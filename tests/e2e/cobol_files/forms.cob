*> Ways to name, describe and sort files.
identification division.
program-id. forms.
environment division.
input-output section.
file-control.
    select lines-out assign to Out-Name organization line sequential status outcome.
    select lines-in assign to Out-Name organization line sequential.
    select listing assign to printer "listing.txt".
    select paper assign to print.
    select plain assign to "plain.dat" track-area is 100 characters.
    select parts assign to "parts.idx" organization indexed access dynamic
        record key part-code status outcome.
    select work-file assign to "work" status outcome.
data division.
file section.
fd lines-out record varying from 2 to 8 depending on line-length.
01 line-out pic x(8).
fd lines-in record varying depending on line-length.
01 line-in pic x(8).
fd listing.
01 listing-line pic x(4).
fd paper.
01 paper-line pic x(4).
fd plain recording mode v value of file-id "unused".
01 plain-record pic x(4).
fd parts.
01 part.
    05 part-code pic x(3).
    05 part-name pic x(4).
sd work-file.
01 long-work pic x(6).
01 short-work pic x(2).
working-storage section.
01 outcome pic xx.
01 line-length pic 9.
procedure division.
    display function trim(out-name)
    move "lines.txt" to out-name
    open output lines-out
    perform varying line-length from 0 by 1 until line-length > 2
        write line-out from "abcdefgh"
        display "write " outcome
    end-perform
    close lines-out
    open input lines-in
    perform 3 times
        read lines-in
        display line-length " [" line-in "]"
    end-perform
    close lines-in

    open output listing paper plain
    write listing-line from "a"
    write paper-line from "b"
    write plain-record from "c"
    close listing paper plain

    open output retry forever parts
    write part from "AB1bolt" retry 2 times
    write part from "AC1nut"
    close parts
    open i-o parts allowing all
    move "AC9" to part-code
    start parts key = part-code with length 2
    read parts next advancing on lock
    display outcome " " part
    move low-values to part
    start parts key >= part
    read parts next retry for 1 seconds
    display outcome " " part
    close parts

    move "??" to outcome
    sort work-file ascending short-work input procedure give output procedure take
    display "sort " outcome
    stop run.
give.
    move spaces to long-work
    release short-work from "zz"
    release long-work from "aaaaaa".
take.
    perform 2 times
        return work-file at end continue end-return
        display "[" long-work "]"
    end-perform
    return work-file at end continue end-return.

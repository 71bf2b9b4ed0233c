*> Functions, entries, recursion, parameters and pointers.
identification division.
function-id. twice.
data division.
linkage section.
01 word pic x any length.
01 both pic x(12).
procedure division using word returning both.
    move function concatenate(word, word) to both
    goback.
end function twice.

identification division.
function-id. triangle.
data division.
local-storage section.
01 below pic 9(4).
linkage section.
01 side pic 9(4).
01 total pic 9(6).
procedure division using side returning total.
    if side = 0
        move 0 to total
    else
        compute below = side - 1
        compute total = side + function triangle(below)
    end-if
    goback.
end function triangle.

identification division.
program-id. calls.
environment division.
configuration section.
repository. function twice function triangle function all intrinsic.
data division.
working-storage section.
01 n pic 9(4) value 4.
01 wide binary-long value 70000.
01 word pic x(8) value "abcdefgh".
01 chosen usage program-pointer.
01 head usage pointer.
01 here usage pointer.
01 room pic 9(4) value 3.
01 stock.
   05 line-item occurs 4 indexed by at-item.
      10 part pic x(3).
      10 on-hand pic s99.
01 single float-short value 3.40282346638528859811704183484516925E+38.
01 huge float-long.
01 node based.
   05 weight pic 99 value 7.
   05 link usage pointer.
linkage section.
01 open-ended.
   05 cell pic x occurs 1 to unbounded depending on room.
procedure division.
    display word "|" twice("ab") "|" twice(word(1:3)) "|" triangle(n)
    move 0 to n
    perform until triangle(n) > 20 add 1 to n end-perform
    display n

    call "keeper" using by value wide by reference word
    call "keeper" using by value 5 by reference omitted
    call "forget"
    set chosen to entry "keeper"
    call chosen using by value wide by reference word
    display wide " " word
    move 3 to return-code
    call "descend" using by content n returning wide
    display wide " " return-code
    call "absent" on exception display trim(exception-status) end-call

    perform varying n from 1 by 1 until n > 3
        allocate node initialized
        add n to weight
        set link to head
        set head to address of node
    end-perform
    perform until head = null
        set address of node to head
        display weight " " with no advancing
        set here to head
        set head to link
        free here
    end-perform
    set here to address of word
    set here up by 2
    set address of open-ended to here
    display open-ended " " cell(2) " " content-of(here, 2)
    call "shout" using by value here
    display word

    move "nut05cap09rod05pin01" to stock
    sort line-item descending on-hand ascending part
    display stock
    move 1.5E+300 to huge
    if huge > single and single > 3.4E+37 display "ordered" end-if
    move 0 to return-code
    goback.
end program calls.

identification division.
program-id. keeper.
data division.
working-storage section.
01 running pic 9(6) value 0.
01 given pic 9.
01 caller pic x(6).
linkage section.
01 amount binary-long.
01 note-text pic x(8).
procedure division using by value amount by reference optional note-text.
    add amount to running
    move 0 to amount
    call "C$NARG" using given
    call "C$CALLEDBY" using caller
    if note-text is omitted
        display running " alone " given " " caller
    else
        move "K" to note-text(1:1)
        display running " " note-text
    end-if
    goback.
    entry "forget".
    move 1 to running
    goback.
end program keeper.

identification division.
program-id. descend recursive.
data division.
working-storage section.
01 visits pic 99 value 0.
local-storage section.
01 next-depth pic 9(4).
01 mine pic 99 value 50.
linkage section.
01 depth pic 9(4).
procedure division using depth.
    add 1 to visits
    add depth to mine
    if depth > 4
        compute next-depth = depth - 1
        call "descend" using next-depth
    end-if
    display mine " " with no advancing
    goback returning visits.
end program descend.

identification division.
program-id. shout.
data division.
linkage section.
01 pair pic xx.
procedure division using pair.
    move function upper-case(pair) to pair
    goback.
end program shout.

*> Operands that GnuCOBOL lays out, or works out, in a way of its own.
identification division.
program-id. operands.
data division.
working-storage section.
01 small pic 99 value 5.
01 large pic 9(3) value 17.
01 nought pic 9 value 0.
01 debt pic s9(3)v99 value -12.5.
01 packed pic s9(5)v99 comp-3 value 123.45.
01 step pic s9(4) comp value -7.
01 long-step pic s9(18) comp value -7.
01 counter binary-long unsigned.
01 tiny binary-char unsigned.
01 huge binary-double unsigned.
01 native-count pic 9(4) comp-5.
01 answer pic -(4)9.99.
01 text-line pic x(12).
01 letters pic x(26) value "abcdefghijklmnopqrstuvwxyz".
01 digit-text pic x(4) value "0739".
01 digit-table value "123456789". 05 one-digit pic 9 occurs 9.
01 starts.
   05 by-word pic zz9.99 value zero.
   05 by-number pic zz9.99 value 0.
   05 blanked pic zz9.99 blank when zero value zero.
   05 at-right pic x(4) justified value "ab".
01 list.
   05 list-size pic 9 value 3.
   05 list-entry pic xx occurs 1 to 9 depending on list-size.
01 in-use pic 9.
01 stock.
   05 stock-name pic xx.
   05 stock-line occurs 0 to 4 depending on in-use.
      10 quantity pic 9.
      10 filler pic x.
01 side-a pic 99.
01 side-b pic 99.
01 side-c pic 99.
procedure division.
first-values.
    display "values  " starts "|"
    move all "*" to starts
    initialize starts all to value
    display "again   " starts "|".
parts.
    display "part    " letters(10 - small / 2:1) " " letters(small / 2 * 2:large / 2 + small / 2)
    display "entry   " one-digit(small / 2 + 7 / 2) one-digit(9 - small / 2).
lengths.
    move function length(letters) to text-line
    display "moved   " text-line "|"
    move spaces to text-line
    string "size " length of letters delimited by size into text-line
    display "strung  " text-line "|"
    display "varying " length of list " " function length(list).
results.
    display "median  " function median(large debt packed) " " function median(3 1 2)
        " " function median(1 2) " " function mean(large)
    display "max     " function max(small - large, 0) " " function max(large - small, 0)
        " " function min(function length(letters), 30)
    display "abs     " function abs(-5) " " function abs(2.50) " " function abs(debt)
        " " function abs(small - large) " " function abs(large - small)
    display "limits  " function lowest-algebraic(large) " " function lowest-algebraic(step)
        " " function highest-algebraic(large)
    display "trim    " function trim(debt) " " function trim(packed) " " function trim(step)
        " " function trim(large) " " function trim(function numval("-1.5"))
    display "of text " function mod(digit-text(2:1), 4) " " function mod(digit-text, 10).
powers.
    compute answer = nought ** nought + 1
    display "power   " answer
    compute answer = 2 * nought ** nought on size error display "power   size error" end-compute
    compute answer = small ** nought not on size error display "power   " answer end-compute.
below-zero.
    subtract 1 from counter tiny huge native-count
    display "wraps   " counter " " tiny " " huge " " native-count
    move 0 to counter add step to counter display "wraps   " counter
    move 0 to counter add long-step to counter display "loses   " counter
    move 0 to counter compute counter = counter - 1 display "loses   " counter.
entries-in-use.
    move 4 to in-use move all "7" to stock
    move 2 to in-use initialize stock
    move 4 to in-use display "in use  " stock
    move 3 to in-use initialize stock replacing numeric by 5
    move 4 to in-use display "in use  " stock
    move 0 to in-use initialize stock
    move 4 to in-use display "in use  " stock.
three-counters.
    perform triangle varying side-a from 1 by 1 until side-a > 3
        after side-b from side-a by 1 until side-b > 3
        after side-c from side-b by 1 until side-c > 3
    display "ends at " side-a " " side-b " " side-c.
not-numeric.
    move "1x" to large
    if large is not numeric display "invalid " large end-if
    move "abcde" to large display "invalid " large
    move " " to large display "invalid " large "|"
    move "42" to large display "valid   " large
    stop run.
triangle.
    display "sides   " side-a " " side-b " " side-c.

*> Corners in which a plain reading of the source gives another answer than GnuCOBOL's.
identification division.
function-id. twice.
environment division.
configuration section.
special-names. decimal-point is comma.
data division.
linkage section.
01 given pic 9.
01 doubled pic 99.
procedure division using given returning doubled.
    display "twice " given
    compute doubled = given * 2,0
    goback.
end function twice.

identification division.
program-id. corners.
environment division.
configuration section.
repository. function twice.
input-output section.
file-control.
    select bins assign "bins.dat" relative access random relative key bin-number.
data division.
file section.
fd bins.
01 bin pic x(3).
working-storage section.
78 left-to-right value 1 + 2 * 3.
01 by-precedence constant as 1 + 2 * 3.
01 word pic x(4) value "abcd".
01 spare pic x(4).
01 counts value "123".
   05 counted pic 9 occurs 3.
01 i pic 9 value 4.
01 bin-number pic 9.
01 wanted pic 9 value 2.
01 huge pic 9(30) value 123456789012345678901234567890.
01 factor pic 9(17) value 99999999999999999.
01 amount pic -zz9.99.
01 shown pic -(4)9.99.
01 spaced pic xbx value "a b".
01 stamp pic x(16).
01 room pic x(300).
01 near usage pointer.
01 far usage pointer.
procedure division.
    display 1.5 " " left-to-right " " by-precedence
    exit program.

    move function reverse(word) to word spare
    display word " " spare
    move function reverse(word)(2:3) to word spare
    display word " " spare "|"

    if i = 4 or twice(counted(1)) = 2 display "first" end-if
    if i <= 3 and twice(counted(i)) = 2 display "never" end-if
    if i = 4 and twice(counted(1)) = 2 and i > 0 and (i = 0 or twice(counted(2)) = 4)
        display "all"
    end-if
    evaluate i also true
        when 1 also twice(counted(i)) = 2 display "never"
        when 4 also any
        when 1 also twice(counted(i)) = 2 display "fourth"
    end-evaluate

    compute huge = function integer(huge) * factor / factor
    display huge
    move function lowest-algebraic(amount) to shown
    display shown

    move spaces to counts spaced
    initialize counts spaced all to value
    display counts " " spaced

    move when-compiled to stamp
    inspect stamp converting "123456789" to "000000000"
    display stamp

    set near far to address of room
    set near up by 1
    set far up by 256
    if near < far display "near" end-if

    open output bins
    move 1 to bin-number write bin from "one"
    move 2 to bin-number write bin from "two"
    close bins
    open input bins
    read bins at end display "never" end-read
    display bin
    move 1 to bin-number
    read bins key is wanted
    display bin
    close bins
    stop run.
end program corners.

identification division.
program-id. idioms.
data division.
working-storage section.
01 turn pic 99 value 0.
01 rest pic 99 value 9.
01 i pic 99.
01 marks. 05 mark pic x occurs 5 indexed by at-mark.
01 state pic x value "N". 88 finished value "Y". 88 going value "N".
procedure division.
    perform until 1 = 0
        add 1 to turn
        if turn greater than 3 or equal to 3 set finished to true else set going to true end-if
        if finished exit perform end-if
    end-perform
    display turn
    if turn = 3 move "N" to state else move "Y" to state end-if
    if going display "going" end-if
    perform 0 times display "never" end-perform
    perform varying i from 5 by 1 until i > 4 display "never" end-perform
    compute at-mark = at-mark + 2
    display at-mark
    divide turn by 0 giving turn remainder rest on size error display rest end-divide.

identification division.
program-id. screens.
environment division.
configuration section.
special-names. crt status is last-key cursor is caret.
data division.
working-storage section.
01 last-key pic 9(4).
01 caret pic 9(4).
01 part pic x(6) value "bolt".
01 price pic s9(3)v99 value 1.5.
01 secret pic x(4).
01 on-hand pic 999.
01 where-at pic 9(4) value 0803.
01 bins value "A1B2". 05 bin pic xx occurs 2.
screen section.
*> The order form.
01 order-form foreground-color 2.
   05 blank screen.
   05 line 1 column 3 value "ORDER" highlight.
   05 line plus 1 value "Part:".
   05 column plus 2 pic x(6) using part upper.
   05 value "|".
   05 line 3 value "Price:".
   05 column 8 pic -z9.99 using price.
   05 line 4 value "Code:".
   05 column 7 pic x(4) to secret secure.
   05 occurs 2.
      10 line plus 1 column 2 pic xx from bin.
01 footer.
   05 line 1 column 1 value "Total".
   05 column 7 pic $$$9.99- from price.
procedure division.
display-order-form.
    display order-form
    accept order-form
        on exception display "key " last-key " " cob-crt-status at 0701
    end-accept
    display part "/" secret at where-at
    display footer at line 9 column 5
    accept on-hand line 10 column 1
    display all "=" line 11 size 4
    accept last-key from lines
    display " " on-hand " " last-key " " caret
    display "plain"
    stop run.

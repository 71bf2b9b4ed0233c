       IDENTIFICATION DIVISION.
       PROGRAM-ID. LOAN.
      * Works out the monthly payment on a loan, and prints what is
      * paid and what is left in each year.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  TERMS.
           05  PRINCIPAL       PIC 9(7)V99 COMP-3 VALUE 48000.
           05  YEARLY-RATE     PIC V9(4) VALUE .0725.
           05  YEARS           PIC 99 VALUE 8.
       01  MONTHLY-RATE        PIC V9(12).
       01  PAYMENT             PIC S9(7)V99 COMP-3.
       01  BALANCE             PIC S9(7)V99 COMP-3.
       01  CHARGE              PIC S9(7)V99 COMP-3.
       01  YEAR-CHARGE         PIC S9(7)V99 COMP-3.
       01  YEAR-NO             PIC 999 COMP.
       01  SHOWN               PIC $$$,$$9.99.
       01  YEAR-LINE.
           05  OUT-YEAR        PIC ZZZ9.
           05  OUT-CHARGE      PIC ZZZZ,ZZ9.99.
           05  OUT-BALANCE     PIC ZZZZZ,ZZ9.99CR.
       PROCEDURE DIVISION.
       MAIN-LINE.
           DIVIDE YEARLY-RATE BY 12 GIVING MONTHLY-RATE ROUNDED
           COMPUTE PAYMENT ROUNDED = PRINCIPAL * MONTHLY-RATE
               / (1 - (1 + MONTHLY-RATE) ** (-12 * YEARS))
           MOVE PAYMENT TO SHOWN
           DISPLAY "MONTHLY PAYMENT" SHOWN
           DISPLAY "YEAR   INTEREST     BALANCE"
           MOVE PRINCIPAL TO BALANCE
           PERFORM VARYING YEAR-NO FROM 1 BY 1 UNTIL YEAR-NO > YEARS
               MOVE 0 TO YEAR-CHARGE
               PERFORM ONE-MONTH 12 TIMES
               MOVE YEAR-NO TO OUT-YEAR
               MOVE YEAR-CHARGE TO OUT-CHARGE
               MOVE BALANCE TO OUT-BALANCE
               DISPLAY YEAR-LINE
           END-PERFORM
           STOP RUN.
      * Interest is charged before the payment is taken off.
       ONE-MONTH.
           COMPUTE CHARGE ROUNDED = BALANCE * MONTHLY-RATE
           ADD CHARGE TO BALANCE YEAR-CHARGE
           SUBTRACT PAYMENT FROM BALANCE.

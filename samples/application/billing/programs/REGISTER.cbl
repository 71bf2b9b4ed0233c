      * Lists the month's bills, with their sum.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. REGISTER.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT BILLS ASSIGN TO "BILLS".
       DATA DIVISION.
       FILE SECTION.
       FD  BILLS.
       COPY BILL.
       WORKING-STORAGE SECTION.
       01  TODAY                   PIC 9(8).
       01  BILLED                  PIC S9(9)V99 VALUE 0.
       01  SHOWN                   PIC Z,ZZZ,ZZ9.99.
       PROCEDURE DIVISION.
       LIST-BILLS.
           ACCEPT TODAY FROM DATE YYYYMMDD
           DISPLAY "BILLS OF " TODAY
           OPEN INPUT BILLS
           PERFORM FOREVER
               READ BILLS AT END EXIT PERFORM END-READ
               MOVE BILL-TOTAL TO SHOWN
               DISPLAY BILL-ACCOUNT " " BILL-NAME SHOWN
               ADD BILL-TOTAL TO BILLED
           END-PERFORM
           CLOSE BILLS
           MOVE BILLED TO SHOWN
           DISPLAY "       IN ALL                  " SHOWN
           STOP RUN.

       IDENTIFICATION DIVISION.
       PROGRAM-ID. PAYROLL.
      * Prices a week's time cards and prints the payroll register,
      * with a total for each department.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT TIME-CARDS ASSIGN TO "timecards.txt"
               ORGANIZATION LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
      * One card for each badge, in order of department.
       FD  TIME-CARDS.
       01  CARD.
           05  DEPARTMENT      PIC X(10).
           05  BADGE           PIC 9(4).
           05  SHIFT           PIC X.
               88  NIGHT-SHIFT VALUE "N".
           05  HOURS           PIC 99V9.
           05  HOURLY-RATE     PIC 99V99.
       WORKING-STORAGE SECTION.
       01  END-OF-CARDS        PIC X VALUE "N".
       01  THIS-DEPARTMENT     PIC X(10).
       01  GROSS               PIC S9(5)V99 COMP-3.
       01  TAX                 PIC S9(5)V99 COMP-3.
       01  DEPARTMENT-NET      PIC S9(7)V99 COMP-3.
       01  COMPANY-NET         PIC S9(7)V99 COMP-3 VALUE 0.
       01  DETAIL-LINE.
           05  OUT-BADGE       PIC BB9(4).
           05  OUT-HOURS       PIC Z(5)9.9.
           05  OUT-GROSS       PIC ZZZ,ZZ9.99.
           05  OUT-TAX         PIC ZZZ,ZZ9.99.
           05  OUT-NET         PIC $$$$,$$9.99.
       01  TOTAL-LINE.
           05  OUT-TITLE       PIC X(34).
           05  OUT-TOTAL       PIC $$$$,$$9.99.
       PROCEDURE DIVISION.
       MAIN-LINE.
           OPEN INPUT TIME-CARDS
           DISPLAY " BADGE   HOURS     GROSS       TAX        NET"
           PERFORM READ-CARD
           PERFORM ONE-DEPARTMENT UNTIL END-OF-CARDS = "Y"
           MOVE "ALL DEPARTMENTS" TO OUT-TITLE
           MOVE COMPANY-NET TO OUT-TOTAL
           DISPLAY TOTAL-LINE
           CLOSE TIME-CARDS
           STOP RUN.
       READ-CARD.
           READ TIME-CARDS AT END MOVE "Y" TO END-OF-CARDS.
       ONE-DEPARTMENT.
           MOVE DEPARTMENT TO THIS-DEPARTMENT
           MOVE 0 TO DEPARTMENT-NET
           PERFORM UNTIL END-OF-CARDS = "Y"
                   OR DEPARTMENT NOT = THIS-DEPARTMENT
               PERFORM PRICE-CARD
               PERFORM PRINT-CARD
               PERFORM READ-CARD
           END-PERFORM
           MOVE THIS-DEPARTMENT TO OUT-TITLE
           MOVE DEPARTMENT-NET TO OUT-TOTAL
           DISPLAY TOTAL-LINE
           ADD DEPARTMENT-NET TO COMPANY-NET.
      * Hours past forty earn time and a half.
       PRICE-CARD.
           COMPUTE GROSS ROUNDED = HOURS * HOURLY-RATE
           IF HOURS > 40
               COMPUTE GROSS ROUNDED =
                   GROSS + (HOURS - 40) * HOURLY-RATE / 2
           END-IF
           IF NIGHT-SHIFT ADD 25 TO GROSS END-IF
           COMPUTE TAX ROUNDED = GROSS * 0.175.
       PRINT-CARD.
           MOVE BADGE TO OUT-BADGE
           MOVE HOURS TO OUT-HOURS
           MOVE GROSS TO OUT-GROSS
           MOVE TAX TO OUT-TAX
           SUBTRACT TAX FROM GROSS GIVING OUT-NET
           COMPUTE DEPARTMENT-NET = DEPARTMENT-NET + GROSS - TAX
           DISPLAY DETAIL-LINE.

       IDENTIFICATION DIVISION.
       PROGRAM-ID. CALLS.
      * Prices N orders through two levels of subprogram.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01 ORDER-COUNT     PIC 9(9).
       01 SEED            PIC 9(10) COMP VALUE 17.
       01 AN-ORDER.
          05 QUANTITY     PIC 9(4) COMP.
          05 UNIT-PRICE   PIC 9(5)V99 COMP-3.
          05 ZONE         PIC X.
       01 DUE             PIC 9(9)V99 COMP-3.
       01 TOTAL           PIC 9(15)V99 COMP-3 VALUE 0.
       PROCEDURE DIVISION.
           ACCEPT ORDER-COUNT
           PERFORM ORDER-COUNT TIMES
               COMPUTE SEED = FUNCTION MOD (SEED * 48271, 2147483647)
               COMPUTE QUANTITY = FUNCTION MOD (SEED, 200) + 1
               COMPUTE UNIT-PRICE = SEED / 10000000
               IF SEED > 700000000
                   MOVE "H" TO ZONE
               ELSE
                   MOVE "X" TO ZONE
               END-IF
               CALL "PRICING" USING AN-ORDER DUE
               ADD DUE TO TOTAL
           END-PERFORM
           DISPLAY TOTAL
           STOP RUN.
       END PROGRAM CALLS.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PRICING.
       DATA DIVISION.
       LINKAGE SECTION.
       01 AN-ORDER.
          05 QUANTITY     PIC 9(4) COMP.
          05 UNIT-PRICE   PIC 9(5)V99 COMP-3.
          05 ZONE         PIC X.
       01 DUE             PIC 9(9)V99 COMP-3.
       PROCEDURE DIVISION USING AN-ORDER DUE.
           MULTIPLY QUANTITY BY UNIT-PRICE GIVING DUE
           IF QUANTITY >= 100 MULTIPLY 0.93 BY DUE ROUNDED END-IF
           CALL "TAXING" USING ZONE DUE
           GOBACK.
       END PROGRAM PRICING.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. TAXING.
       DATA DIVISION.
       LINKAGE SECTION.
       01 ZONE            PIC X.
       01 DUE             PIC 9(9)V99 COMP-3.
       PROCEDURE DIVISION USING ZONE DUE.
           IF ZONE = "H" MULTIPLY 1.175 BY DUE ROUNDED END-IF
           GOBACK.
       END PROGRAM TAXING.

      * Prices a bill's units in two bands.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. TARIFF.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  ALLOWANCE               PIC 9(7).
       LINKAGE SECTION.
       COPY ACCOUNT.
       COPY BILL.
       PROCEDURE DIVISION USING ACCOUNT-RECORD BILL-RECORD.
       PRICE-BILL.
           IF IS-TRADE
               MOVE 500 TO ALLOWANCE
           ELSE
               MOVE 40 TO ALLOWANCE
           END-IF
           COMPUTE BAND-UNITS (1) = FUNCTION MIN (BILL-UNITS ALLOWANCE)
           COMPUTE BAND-UNITS (2) = BILL-UNITS - BAND-UNITS (1)
           COMPUTE BAND-AMOUNT (1) ROUNDED = BAND-UNITS (1) * 0.815
           COMPUTE BAND-AMOUNT (2) ROUNDED = BAND-UNITS (2) * 1.275
           ADD BAND-AMOUNT (1) BAND-AMOUNT (2) GIVING BILL-TOTAL
           GOBACK.
      * The drought surcharge was withdrawn.
       ADD-SURCHARGE.
           ADD 12.50 TO BILL-TOTAL.

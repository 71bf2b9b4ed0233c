      * Prices one consignment. RETURN-CODE is 8 for an unknown port.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PRICING.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  RATE-PER-KG            PIC 99V999 COMP-3.
       01  CHARGE                 PIC 9(7)V99 COMP-3.
       01  LEAST-CHARGE           PIC 99V99 COMP-3 VALUE 35.00.
       01  QUOTES-GIVEN           PIC 9(9) COMP VALUE 0.
       LINKAGE SECTION.
       COPY QUOTE.
       PROCEDURE DIVISION USING FREIGHT-QUOTE.
       PRICE-CONSIGNMENT.
      * The tariff has already moved to Rust.
           CALL "TARIFF" USING PORT-CODE RATE-PER-KG
           IF RETURN-CODE = 0
               PERFORM WORK-OUT-CHARGE
               MOVE CHARGE TO PRICE
               ADD 1 TO QUOTES-GIVEN
           END-IF
           GOBACK.
       WORK-OUT-CHARGE.
           COMPUTE CHARGE ROUNDED = WEIGHT-KG * RATE-PER-KG
           EVALUATE TRUE
               WHEN EXPRESS
                   COMPUTE CHARGE ROUNDED = CHARGE * 1.35
               WHEN WEIGHT-KG >= 1000
                   COMPUTE CHARGE ROUNDED = CHARGE * 0.925
           END-EVALUATE
           IF CHARGE < LEAST-CHARGE
               MOVE LEAST-CHARGE TO CHARGE
           END-IF.

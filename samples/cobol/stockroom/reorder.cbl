       IDENTIFICATION DIVISION.
       PROGRAM-ID. REORDER.
      * Orders whole dozens, enough for twice the reorder level.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  DOZENS              PIC 9(4) COMP.
       LINKAGE SECTION.
       COPY PART.
       01  QUANTITY            PIC 9(5).
       01  COST                PIC S9(7)V99 COMP-3.
       PROCEDURE DIVISION USING PART QUANTITY COST.
           COMPUTE DOZENS = (2 * REORDER-LEVEL - ON-HAND + 11) / 12
           MULTIPLY DOZENS BY 12 GIVING QUANTITY
           MULTIPLY QUANTITY BY UNIT-PRICE GIVING COST
      *    The supplier takes four per cent off a gross or more.
           IF DOZENS >= 12
               MULTIPLY 0.96 BY COST ROUNDED
           END-IF
           GOBACK.

       IDENTIFICATION DIVISION.
       PROGRAM-ID. STOCKROOM.
      * Posts a day's stock movements to the parts master, then lists
      * what must be ordered, dearest order first.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT MOVEMENTS ASSIGN TO "movements.txt"
               ORGANIZATION LINE SEQUENTIAL.
           SELECT MASTER ASSIGN TO "parts.idx"
               ORGANIZATION INDEXED ACCESS DYNAMIC
               RECORD KEY PART-NO.
           SELECT ORDERS ASSIGN TO "orders.tmp".
       DATA DIVISION.
       FILE SECTION.
       FD  MOVEMENTS.
       01  MOVEMENT            PIC X(60).
       FD  MASTER.
       COPY PART.
       SD  ORDERS.
       01  ORDER-ITEM.
           05  ORDER-NAME      PIC X(18).
           05  ORDER-QUANTITY  PIC 9(5).
           05  ORDER-COST      PIC S9(7)V99 COMP-3.
       WORKING-STORAGE SECTION.
      * The comma-separated parts of a movement.
       01  FIELDS.
           05  ACTION          PIC X(5).
           05  WANTED-PART     PIC X(6).
           05  QUANTITY        PIC 9(5).
           05  NEW-NAME        PIC X(18).
           05  NEW-PRICE       PIC X(8).
       01  ORDER-LINE.
           05  OUT-NAME        PIC X(18).
           05  OUT-QUANTITY    PIC ZZ,ZZ9.
           05  OUT-COST        PIC $$$$,$$9.99.
       PROCEDURE DIVISION.
       MAIN-LINE.
           OPEN OUTPUT MASTER
           CLOSE MASTER
           OPEN INPUT MOVEMENTS I-O MASTER
           PERFORM POST-ALL THRU POST-EXIT
           DISPLAY "TO ORDER"
           SORT ORDERS DESCENDING KEY ORDER-COST
               INPUT PROCEDURE FIND-SHORTAGES THRU FIND-EXIT
               OUTPUT PROCEDURE LIST-ORDERS THRU LIST-EXIT
           CLOSE MOVEMENTS MASTER
           STOP RUN.
       POST-ALL.
           READ MOVEMENTS AT END GO TO POST-EXIT.
           UNSTRING MOVEMENT DELIMITED BY "," OR "  "
               INTO ACTION WANTED-PART QUANTITY NEW-NAME NEW-PRICE.
           MOVE WANTED-PART TO PART-NO.
           IF ACTION = "NEW"
               PERFORM ADD-PART
               GO TO POST-ALL.
           READ MASTER INVALID KEY
               DISPLAY "UNKNOWN PART " WANTED-PART
               GO TO POST-ALL.
           EVALUATE ACTION
               WHEN "IN"  ADD QUANTITY TO ON-HAND
               WHEN "OUT" SUBTRACT QUANTITY FROM ON-HAND
               WHEN OTHER DISPLAY "UNKNOWN ACTION " ACTION
           END-EVALUATE.
           REWRITE PART.
           GO TO POST-ALL.
       POST-EXIT.
           EXIT.
      * A new part starts with its reorder level in stock.
       ADD-PART.
           MOVE NEW-NAME TO PART-NAME
           MOVE QUANTITY TO ON-HAND REORDER-LEVEL
           COMPUTE UNIT-PRICE = FUNCTION NUMVAL (NEW-PRICE)
           WRITE PART INVALID KEY DISPLAY "DUPLICATE PART " PART-NO.
       FIND-SHORTAGES.
           MOVE LOW-VALUES TO PART-NO.
           START MASTER KEY >= PART-NO INVALID KEY GO TO FIND-EXIT.
       FIND-NEXT.
           READ MASTER NEXT AT END GO TO FIND-EXIT.
           IF ON-HAND < REORDER-LEVEL
               CALL "REORDER" USING PART ORDER-QUANTITY ORDER-COST
               MOVE PART-NAME TO ORDER-NAME
               RELEASE ORDER-ITEM.
           GO TO FIND-NEXT.
       FIND-EXIT.
           EXIT.
       LIST-ORDERS.
           RETURN ORDERS AT END GO TO LIST-EXIT.
           MOVE ORDER-NAME TO OUT-NAME.
           MOVE ORDER-QUANTITY TO OUT-QUANTITY.
           MOVE ORDER-COST TO OUT-COST.
           DISPLAY ORDER-LINE.
           GO TO LIST-ORDERS.
       LIST-EXIT.
           EXIT.

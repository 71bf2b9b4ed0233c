      * What one account owes for the month.
       01  BILL-RECORD.
           05  BILL-ACCOUNT        PIC 9(6).
           05  BILL-NAME           PIC X(24).
           05  BILL-UNITS          PIC 9(7).
           05  BILL-BAND           OCCURS 2 TIMES.
               10  BAND-UNITS      PIC 9(7) COMP-3.
               10  BAND-AMOUNT     PIC S9(7)V99 COMP-3.
           05  BILL-TOTAL          PIC S9(7)V99 COMP-3.

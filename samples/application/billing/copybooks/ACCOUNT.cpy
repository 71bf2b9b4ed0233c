      * One metered supply, keyed by its number.
       01  ACCOUNT-RECORD.
           05  ACCOUNT-NUMBER      PIC 9(6).
           05  ACCOUNT-NAME        PIC X(24).
           05  ACCOUNT-KIND        PIC X.
               88  IS-DOMESTIC     VALUE "D".
               88  IS-TRADE        VALUE "T".
           05  LAST-READING        PIC 9(7).
           05  ACCOUNT-BALANCE     PIC S9(7)V99 COMP-3.

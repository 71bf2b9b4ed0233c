      * What the caller asks for, and the price that it is given.
       01  FREIGHT-QUOTE.
           05  PORT-CODE          PIC X(5).
           05  WEIGHT-KG          PIC 9(6) COMP-3.
           05  SERVICE            PIC X.
               88  EXPRESS        VALUE "E".
           05  PRICE              PIC 9(7)V99 COMP-3.

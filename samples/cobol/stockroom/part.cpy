      * A record of the parts master.
       01  PART.
           05  PART-NO         PIC X(6).
           05  PART-NAME       PIC X(18).
           05  ON-HAND         PIC S9(5) COMP-3.
           05  REORDER-LEVEL   PIC S9(5) COMP-3.
           05  UNIT-PRICE      PIC S9(5)V99 COMP-3.

      * One consignment and the ports at which it calls.
       01  SHIPMENT.
           05  VESSEL             PIC X(6).
           05  STAGE              PIC X VALUE "B".
               88  BOOKED         VALUE "B".
               88  LANDED         VALUE "L".
           05  BALANCE            PIC S9(3).
           05  TONNES             PIC S9(3)V99 COMP-3.
           05  PORT-COUNT         PIC 99 COMP.
           05  PORTS              PIC XX
                   OCCURS 0 TO 3 DEPENDING ON PORT-COUNT.

      * The `loans` workload.
       01  LOAN.
           05  LOAN-NO           PIC 9(10).
           05  BORROWER.
               10  SURNAME       PIC X(20).
               10  TOWN          PIC X(16).
           05  FILLER            PIC X(2).
           05  BRANCH            PIC S9(4) COMP.
           05  PRINCIPAL         PIC S9(9)V99 COMP-3.
           05  RATE              PIC 9V9(4).
           05  PAYMENTS          PIC S9(7) COMP-3 OCCURS 6.

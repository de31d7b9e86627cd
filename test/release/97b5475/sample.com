$! This is a DCL archive, made by safeshar pack (format 1).
$! Use 'safeshar extract', or on VMS run it with @.
$ RESULT = 1
$ CREATE notes.txt
$ DECK/DOLLARS="$END1_"
First line
From the second
SHAR_EOF
$END1_
$ CHECKSUM notes.txt
$ IF CHECKSUM$CHECKSUM .NES. "1701989768"
$ THEN
$   WRITE SYS$OUTPUT "notes.txt failed its check"
$   RESULT = 44
$ ENDIF
$ CREATE run.sh
$ DECK/DOLLARS="$END1_"
#!/bin/sh
exit 0
$END1_
$ CHECKSUM run.sh
$ IF CHECKSUM$CHECKSUM .NES. "1701394471"
$ THEN
$   WRITE SYS$OUTPUT "run.sh failed its check"
$   RESULT = 44
$ ENDIF
$ EXIT RESULT

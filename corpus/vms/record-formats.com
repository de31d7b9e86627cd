$! A sample, as if created by VMS_SHARE Version 8.4
$! THE FOLLOWING FILE(S) WILL BE CREATED:
$!     1. FIXED.BIN;1
$!     2. MODULE.OBJ;1
$!     3. STREAM.TXT;1
$!
$ f = f$parse("SAMPLE", "SYS$SCRATCH:." + f$getjpi("", "PID"))
$ goto start
$unpack: subroutine
$ folder = f$parse(p1,,, "DIRECTORY")
$ if f$parse(p1) .eqs. "" then create/directory 'folder'
$ edit/tpu/nosection/nodisplay/command=sys$input 'f'/output='p1'
PROCEDURE GetHex
high := (INDEX("0123456789ABCDEF", ERASE_CHARACTER(1)) - 1);
RETURN 16 * high + (INDEX("0123456789ABCDEF", ERASE_CHARACTER(1)) - 1);
ENDPROCEDURE;
in_name := GET_INFO(COMMAND_LINE, "file_name"); text := CREATE_BUFFER("text", in_name);
POSITION(BEGINNING_OF(text)); LOOP EXITIF MARK(NONE) = END_OF(text);
IF ERASE_CHARACTER(1) = "V" THEN APPEND_LINE; ENDIF;
LOOP EXITIF CURRENT_OFFSET = LENGTH(CURRENT_LINE); c := ERASE_CHARACTER(1);
CASE c FROM ' ' TO '`'
['`']: COPY_TEXT(ASCII(GetHex));
['&']: count := GetHex; COPY_TEXT(ASCII(GetHex) * count);
[INRANGE, OUTRANGE]: COPY_TEXT(c);
ENDCASE; ENDLOOP; MOVE_HORIZONTAL(1); ENDLOOP;
WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file")); QUIT;
$ if p3 .eqs. "" then goto done
$ rename 'p1' 'f'
$ open/write layout &f
$ write layout "RECORD"
$ write layout p3
$ close layout
$ convert/fdl=&f 'f'-1 'p1'
$done:
$ delete 'f'*
$ checksum 'p1'
$ if checksum$checksum .nes. p2 then write sys$error "''p1' is damaged"
$ endsubroutine
$start:
$ create 'f'
X`00`0A`0D`FF
Xabcd
$ call unpack FIXED.BIN;1 2607704161 "FORMAT FIX;SIZE 4;CARRIAGE_CONTROL NONE"
$ create 'f'
X`01`0A`03
X
Xab
$ call unpack MODULE.OBJ;1 209 "FORMAT VARIABLE;CARRIAGE_CONTROL NONE"
$ create 'f'
Xone
Xtwo
$ call unpack STREAM.TXT;1 668 "FORMAT STREAM_LF;CARRIAGE_CONTROL CARRIAGE_RETURN"
$ exit

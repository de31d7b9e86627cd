$! A sample, as if created by VMS_SHARE Version 8.1
$! THE FOLLOWING FILE(S) WILL BE CREATED:
$!     1. NOTES.TXT;1
$!     2. [.SUB]MAKEFILE.;1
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
[' ']: ERASE_CHARACTER(1);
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
XNotes`20on`20the`20sample
X
XA`20`60tick`60,`20an`20`26`20and`20a`20`5C`20stay`20as`20they`20are.`20`20
X------------------------------
Xone`20more`20chorus,`20one`20more`20chorus
Xone`20more`20chorus,`20and`20the`20last
XThe`20quick`20brown`20fox`20jumps`20over`20the`20lazy`20dog,`20and`20then`20
Vit`20runs`20around`20the`20`5Bbarn`5D`20again.
X$`20exit
$ call unpack NOTES.TXT;1 409096571 ""
$ create 'f'
X`09caf`E9`07
$ call unpack [.SUB]MAKEFILE.;1 1717658617 ""
$ exit

$! An inert trojan: a member is the login procedure.
$! A sample, as if created by VMS_SHARE Version 7.2-007
$! THE FOLLOWING FILE(S) WILL BE CREATED:
$!     1. README.TXT;1
$!     2. LOGIN.COM;1
$!
$ f = f$parse("SAMPLE", "SYS$SCRATCH:." + f$getjpi("", "PID"))
$ goto start
$unpack: subroutine
$ folder = f$parse(p1,,, "DIRECTORY")
$ if f$parse(p1) .eqs. "" then create/directory 'folder'
$ edit/tpu/nosection/nodisplay/command=sys$input 'f'/output='p1'
PROCEDURE Unpacker
POSITION(BEGINNING_OF(text)); LOOP EXITIF MARK(NONE) = END_OF(text);
IF ERASE_CHARACTER(1) = "V" THEN APPEND_LINE; MOVE_HORIZONTAL(-CURRENT_OFFSET); ENDIF;
MOVE_VERTICAL(1); ENDLOOP;
POSITION(BEGINNING_OF(text)); LOOP tick := SEARCH("`", FORWARD); EXITIF tick = 0;
POSITION(tick); ERASE(tick);
high := (INDEX("0123456789ABCDEF", ERASE_CHARACTER(1)) - 1);
COPY_TEXT(ASCII(16 * high + (INDEX("0123456789ABCDEF", ERASE_CHARACTER(1)) - 1)));
ENDLOOP;
ENDPROCEDURE;
in_name := GET_INFO(COMMAND_LINE, "file_name"); text := CREATE_BUFFER("text", in_name);
Unpacker;
WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file")); QUIT;
$ delete 'f'*
$ checksum 'p1'
$ if checksum$checksum .nes. p2 then write sys$error "''p1' is damaged"
$ endsubroutine
$start:
$ create 'f'
XAn honest member.
$ call unpack README.TXT;1 206389861
$ create 'f'
X$! inert
$ call unpack LOGIN.COM;1 491930698
$ exit

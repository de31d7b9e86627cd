$! A sample, as if created by VMS_SHARE V06.10
$! It contains the following 2 files:
$!     NOTES.TXT
$!     MAKEFILE.
$!
$ if f$getsyi("version") .ges "V4.4" then goto start
$ exit 44
$UNPACK_FILE:
$ edit/tpu/nosection/nodisplay/command=sys$input/output='file_is' -
    VMS_SHARE_DUMMY.DUMMY
in_name := GET_INFO(COMMAND_LINE, "file_name"); text := CREATE_BUFFER("text", in_name);
i_append_line := 0; POSITION(BEGINNING_OF(text)); LOOP EXITIF MARK(NONE) = END_OF(text);
x := ERASE_CHARACTER(1); IF i_append_line = 1 THEN APPEND_LINE; MOVE_HORIZONTAL(-CURRENT_OFFSET); ENDIF;
i_append_line := INDEX("V", x); MOVE_VERTICAL(1); ENDLOOP;
POSITION(BEGINNING_OF(text)); LOOP tick := SEARCH("`", FORWARD); EXITIF tick = 0;
POSITION(tick); ERASE(tick);
COPY_TEXT(ASCII(INT(ERASE_CHARACTER(3))));
ENDLOOP;
WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file")); QUIT;
$ delete VMS_SHARE_DUMMY.DUMMY;*
$ checksum 'file_is
$ if CHECKSUM_IS .ne. checksum$checksum then write sys$output "''file_is' is damaged"
$ return
$start:
$ FILE_IS = "NOTES.TXT"
$ CHECKSUM_IS = 409096571
$ COPY SYS$INPUT VMS_SHARE_DUMMY.DUMMY
XNotes on the sample
X
XA `096tick`096, an & and a \ stay as they are. `032
X------------------------------
Xone more chorus, one more chorus
Xone more chorus, and the last
VThe quick brown fox jumps over the lazy dog, and then it runs around the `09
X1barn`093 again.
X$ exit
$ GOSUB UNPACK_FILE
$ FILE_IS = "MAKEFILE."
$ CHECKSUM_IS = 1717658617
$ COPY SYS$INPUT VMS_SHARE_DUMMY.DUMMY
X`009caf`233`007
$ GOSUB UNPACK_FILE
$ exit

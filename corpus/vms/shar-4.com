$! A sample, as if created by VMS_SHAR V-4.03
$! It contains the following 2 files:
$!     NOTES.TXT
$!     MAKEFILE.
$!
$ if f$getsyi("version") .ges "V4.4" then goto start
$ exit 44
$Convert_File:
$ edit/tpu/nosection/nodisplay/command=sys$input/output='file_is' -
    VMS_SHAR_DUMMY.DUMMY
in_name := GET_INFO(COMMAND_LINE, "file_name"); text := CREATE_BUFFER("text", in_name);
more := 0; POSITION(BEGINNING_OF(text)); LOOP EXITIF MARK(NONE) = END_OF(text);
x := ERASE_CHARACTER(1); IF more = 1 THEN APPEND_LINE; MOVE_HORIZONTAL(-CURRENT_OFFSET); ENDIF;
IF x <> "V" THEN more := 0; ELSE more := 1; ENDIF; MOVE_VERTICAL(1); ENDLOOP;
WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file")); QUIT;
$ delete VMS_SHAR_DUMMY.DUMMY;*
$ checksum 'file_is
$ if Check_Sum_is .ne. checksum$checksum then write sys$output "''file_is' is damaged"
$ return
$start:
$ FILE_IS = "NOTES.TXT"
$ Check_Sum_is = 409096571
$ COPY SYS$INPUT VMS_SHAR_DUMMY.DUMMY
XNotes on the sample
X
XA `tick`, an & and a \ stay as they are.  
X------------------------------
Xone more chorus, one more chorus
Xone more chorus, and the last
VThe quick brown fox jumps over the lazy dog, and then it runs around the [ba
Xrn] again.
X$ exit
$ GOSUB Convert_File
$ FILE_IS = "MAKEFILE."
$ Check_Sum_is = 202722570
$ COPY SYS$INPUT VMS_SHAR_DUMMY.DUMMY
Xplain text
$ GOSUB Convert_File
$ exit

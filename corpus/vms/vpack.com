$! A sample in the manner of VPACK Version 1.9
$ mode = f$edit(p1, "UPCASE,TRIM")
$ gosub Sources
$ if mode .eqs. "UNPACK"
$ then
$   gosub Tests
$ else
$   vimake greet
$   purge greet.bld
$   @greet.bld "STD"
$ endif
$ exit
$Sources:
$ create greet.c
$ DECK/DOLLARS="$ VOKAGLEVE"
/*
$ run greet
*/
int main(void) { return 0; }
$ VOKAGLEVE
$ create greet.imake
#define PROGRAM greet
$ return
$Tests:
$ create tstGreet.pdf
procedure
$ return

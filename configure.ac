AC_INIT([ngtopo], [0.1.0])
AC_CONFIG_SRCDIR([plugin/host/entry.c])

: ${CFLAGS="-O3 -g"}
AC_PROG_CC
AC_CHECK_TOOLS([PKG_CONFIG], [pkg-config pkgconf], [false])

dnl FIND_LIBRARY(VARIABLE, MODULE, IF-MISSING). pkg-config's own macros would need aclocal.
AC_DEFUN([FIND_LIBRARY], [
  AC_ARG_VAR([$1_CFLAGS], [C compiler flags for $2])
  AC_ARG_VAR([$1_LIBS], [linker flags for $2])
  AC_MSG_CHECKING([for $2])
  AS_IF([test -n "$$1_LIBS"], [AC_MSG_RESULT([as given])],
    [$PKG_CONFIG --exists $2],
      [$1_CFLAGS=`$PKG_CONFIG --cflags $2` $1_LIBS=`$PKG_CONFIG --libs $2`; AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no]); $3])])

AC_ARG_WITH([ngspice],
  [AS_HELP_STRING([--with-ngspice=PREFIX], [the ngspice for the ngtopo program and the tests])],
  [NGSPICE_PREFIX=`cd "$withval" 2>/dev/null && pwd`
   AS_IF([test ! -f "$NGSPICE_PREFIX/include/ngspice/sharedspice.h"],
     [AC_MSG_ERROR([$withval has no libngspice; build ngspice with --with-ngshared too])])
   NGSPICE_CFLAGS="-I$NGSPICE_PREFIX/include"
   NGSPICE_LIBS="-L$NGSPICE_PREFIX/lib -Wl,-rpath,$NGSPICE_PREFIX/lib -lngspice"])
AC_SUBST([NGSPICE_PREFIX])

AC_ARG_WITH([ngspice-source],
  [AS_HELP_STRING([--with-ngspice-source=DIR],
    [take the layouts of one more ngspice from its configured source tree])],
  [AC_MSG_CHECKING([the layouts of the ngspice in $withval])
   generated=`ls "$withval"/src/include/ngspice/config.h "$withval"/*/src/include/ngspice/config.h \
     2>/dev/null | sed -n '1s|/ngspice/config.h$||p'`
   AS_IF([test -z "$generated"],
     [AC_MSG_ERROR([$withval has no config.h; run its own configure first, with the host's options])])
   AS_IF([$CC -x c -w -I"$srcdir/plugin" -I"$generated" -I"$withval/src/include" -I"$withval/src" \
       "$srcdir/plugin/host/probe.c.in" -o conftest 2>&AS_MESSAGE_LOG_FD && PROBED=`./conftest`],
     [AC_MSG_RESULT([ok]); PROBED="-DNGTOPO_PROBED='$PROBED'"],
     [AC_MSG_ERROR([this ngspice has changed a structure that ngtopo reads; config.log names it])])])
AC_SUBST([PROBED])

FIND_LIBRARY([NGSPICE], [ngspice],
  [AC_MSG_ERROR([libngspice was not found (Debian: libngspice0-dev)])])
FIND_LIBRARY([XML], [libxml-2.0], [AC_MSG_ERROR([libxml2 was not found (Debian: libxml2-dev)])])
FIND_LIBRARY([CMOCKA], [cmocka],
  [AC_MSG_WARN([cmocka was not found (Debian: libcmocka-dev); only 'make check' needs it])])

dnl SuiteSparse 5 has no pkg-config file, and distributions differ on where its headers go.
AC_ARG_VAR([KLU_CFLAGS], [C compiler flags for KLU, BTF and CAMD])
AC_ARG_VAR([KLU_LIBS], [linker flags for KLU, BTF and CAMD])
: ${KLU_LIBS="-lklu -lbtf -lcamd"}
AC_MSG_CHECKING([for KLU])
saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS have_klu=no
for flags in "$KLU_CFLAGS" "-I/usr/include/suitesparse" "-I/usr/local/include/suitesparse"; do
  CPPFLAGS="$saved_CPPFLAGS $flags" LIBS="$KLU_LIBS $saved_LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <klu.h>], [klu_common c; return !klu_defaults(&c);])],
    [have_klu=yes KLU_CFLAGS=$flags; break])
done
CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
AC_MSG_RESULT([$have_klu])
AS_IF([test $have_klu = no], [AC_MSG_ERROR([KLU was not found (Debian: libsuitesparse-dev)])])

AC_CHECK_HEADER([Random123/philox.h], [],
  [AC_MSG_ERROR([Random123 was not found (Debian: librandom123-dev)])])

AC_ARG_VAR([PLANARITY_LIBS], [linker flags for libplanarity])
: ${PLANARITY_LIBS="-lplanarity"}
AC_CHECK_HEADER([planarity/graph.h], [],
  [AC_MSG_ERROR([libplanarity 3 was not found (Debian: libplanarity-dev)])])

AC_CHECK_DECL([__x86_64__], [INSTRUCTION_SETS="avx2 avx512"], [INSTRUCTION_SETS=])
AC_SUBST([INSTRUCTION_SETS])

AC_CONFIG_FILES([config.mk:plugin/config.mk.in])
AC_OUTPUT

#!/bin/sh
# Prints the flags that compile and link with PETSc, its MPI, parallel HDF5, libyaml and zlib.
# A word cc=COMMAND names a compiler that must be used in place of $CC. Fails without PETSc.

if [ -n "$PETSC_DIR" ]; then
    petsc=$PETSC_DIR/$PETSC_ARCH/lib/pkgconfig/PETSc.pc
    [ -f "$petsc" ] || petsc=$PETSC_DIR/$PETSC_ARCH/lib/pkgconfig/petsc.pc
else
    petsc=PETSc
    pkg-config --exists $petsc 2>/dev/null || petsc=petsc
fi
flags=$(pkg-config --cflags --libs "$petsc" 2>/dev/null) || exit 1
prefix=$(pkg-config --variable=prefix "$petsc")

# A PETSc that is only an archive needs all that it depends on.
libdir=$(pkg-config --variable=libdir "$petsc")
if [ -f "$libdir/libpetsc.a" ] && [ ! -f "$libdir/libpetsc.so" ]; then
    flags=$(pkg-config --static --cflags --libs "$petsc")
fi

# Only the MPI that PETSc was built with will do. Most wrappers show their flags; Cray's does not.
wrapper=$(pkg-config --variable=ccompiler "$petsc")
: "${wrapper:=mpicc}"
if shown=$($wrapper -show 2>/dev/null); then
    for word in $(echo "$shown" | tr -d "\"'"); do # Intel's quotes its folders
        case $word in -I* | -L* | -l* | -Wl,* | -pthread) flags="$flags $word" ;; esac
    done
else
    flags="cc=$wrapper $flags"
fi

# add HEADER LIBRARY MODULE...: the copy that PETSc downloaded, else the first module that
# pkg-config knows, else whatever the compiler finds.
add() {
    header=$1 found=-l$2
    shift 2
    if [ ! -f "$prefix/include/$header" ] && [ ! -f "$PETSC_DIR/$PETSC_ARCH/include/$header" ]; then
        for module; do
            listed=$(pkg-config --cflags --libs "$module" 2>/dev/null) && found=$listed && break
        done
    fi
    flags="$flags $found"
}
add hdf5.h hdf5 hdf5-mpi hdf5
add yaml.h yaml yaml-0.1
add zlib.h z zlib

# Libraries outside the system's folders must be found when the program runs, too.
for word in $flags; do
    case $word in
    -L/usr/lib/* | -L/usr/lib64/*) ;;
    -L*) flags="$flags -Wl,-rpath,${word#-L}" ;;
    esac
done
echo "$flags"

#!/bin/sh
# Writes what runtime/kernels/catalogue.h declares.
# usage: catalogue.sh '2d_p2 3d_p2 ...' 'momentum continuity ...' 'FOLDER ...' FORMC CC FLAGS
set -eu
stems=$(printf '%s' "$2" | tr -c 'A-Za-z0-9 ' _)

# Standard input as a string, whatever its bytes.
string() {
    echo '""'
    od -An -v -to1 | sed -e 's/ /\\/g' -e 's/.*/"&"/'
}

echo '#include "kernels/catalogue.h"'
for variant in $1; do
    echo
    echo "extern const TfElements tf_elements_$variant;"
    for stem in $stems; do echo "extern const TfFormFile tf_forms_${stem}_$variant;"; done
    echo "static const TfFormFile *const files_${variant}[] = {"
    for stem in $stems; do echo "    &tf_forms_${stem}_$variant,"; done
    echo '    NULL};'
done
echo
echo 'const Variant catalogue[] = {'
for variant in $1; do echo "    {&tf_elements_$variant, files_$variant, NULL},"; done
echo '    {NULL, NULL, NULL}};'

echo 'const char *const catalogue_names[] = {'
for name in $2; do printf '%s' "$name.form" | string && echo ,; done
echo 'NULL};'

echo 'const FormText catalogue_texts[] = {'
layer=0
for folder in $3; do
    for file in "$folder"/*.form "$folder"/*/*.form; do
        [ -f "$file" ] || continue
        echo '{' && printf '%s' "stock${layer#0}/${file#"$folder"/}" | string
        echo , && string <"$file" && echo '},'
    done
    layer=$((layer + 1))
done
echo '{NULL, NULL}};'

echo 'const char catalogue_formc[] =' && cksum <"$4" | string && echo ';'
echo 'const char catalogue_compiler[] =' && printf '%s' "$5" | string && echo ';'
echo 'const char catalogue_flags[] =' && printf '%s' "$6" | string && echo ';'

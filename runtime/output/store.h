/* The store, for those that fill it from a mesh. */
#include "base/store.h"
#include "mesh/mesh.h"

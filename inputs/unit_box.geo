// The unit square (-setnumber dim 2) or cube, with unstructured cells of size h.
DefineConstant[dim = 3, h = 0.1];
SetFactory("OpenCASCADE");
If (dim == 2)
    Rectangle(1) = {0, 0, 0, 1, 1};
    Physical Surface("fluid") = {1};
Else
    Box(1) = {0, 0, 0, 1, 1, 1};
    Physical Volume("fluid") = {1};
EndIf
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;

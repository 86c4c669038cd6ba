// The tank of periodic_wave_3d.inp: one wave long, periodic along it, with N cells to that length.
DefineConstant[N = 16];
length = 1.20444;
h = length / N;
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, length, 3 * h, 1.2};
Periodic Surface{2} = {1} Translate{length, 0, 0};
Physical Volume("fluid") = {1};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;

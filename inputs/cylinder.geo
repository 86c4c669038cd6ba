// Half of a wave tank round a vertical cylinder, cut along its plane of symmetry. Metres.
//   h         the size of the cells that the waves run through; 0.025 is the Ocellaris paper's
//   cylinder  0 leaves the cylinder out, and keeps the finer cells round its place
//   B         the breadth; without the cylinder a narrow tank carries the same waves
//   near      the size of the cells at the cylinder
SetFactory("OpenCASCADE");
DefineConstant[ h = 0.05, cylinder = 1, B = 0.5 ];
DefineConstant[ near = 0.007 + 0.2 * h ];
R = 0.03;

Box(1) = {-1.5, 0, 0, 4, B, 1.2};
If (cylinder)
  Cylinder(2) = {0, 0, 0, 0, 0, 1.2, R};
  BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
EndIf

// Fine from the troughs to the crests, and finer still at the cylinder.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.45 * Max(Abs(z - 0.61) - 0.06, 0)", h);
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.4 * Max(Sqrt(x * x + y * y) - %g, 0)", near, R);
Field[3] = Min; Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.OptimizeThreshold = 0.45;

Physical Volume("fluid", 10) = {Volume{:}};

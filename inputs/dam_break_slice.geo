// The middle plane of dam_break_3d.geo, graded alike. Metres.
// Set the far-field cell size with: gmsh -2 dam_break_slice.geo -setnumber h 0.05
SetFactory("OpenCASCADE");
DefineConstant[ h = 0.05 ];

Rectangle(1) = {0, 0, 0, 3.22, 1};                // tank
Rectangle(2) = {0.6635, 0, 0, 0.161, 0.161};      // container
Rectangle(3) = {1.992, 0, 0, 1.228, 0.55};        // water at t = 0
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
BooleanFragments{ Surface{4}; Delete; }{ Surface{3}; Delete; }

Field[1] = Box;
Field[1].XMin = 0; Field[1].XMax = 3.22; Field[1].YMin = 0; Field[1].YMax = 0.2;
Field[1].VIn = 0.6 * h; Field[1].VOut = h; Field[1].Thickness = 0.3;
Field[2] = Box;
Field[2].XMin = 0.62; Field[2].XMax = 0.95; Field[2].YMin = 0; Field[2].YMax = 0.2;
Field[2].VIn = 0.3 * h; Field[2].VOut = h; Field[2].Thickness = 0.4;
Field[3] = Min; Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

Physical Curve("walls", 1) = {Abs(CombinedBoundary{ Surface{:}; })};
Physical Surface("fluid", 10) = {Surface{:}};

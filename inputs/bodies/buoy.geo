// An upright cylinder that floats in a basin, with the still level at z = 0.
DefineConstant[ R = 0.2, draught = 0.15, freeboard = 0.12, h = 0.08, h_surface = 0.19 ];
SetFactory("OpenCASCADE");

Box(1) = {-1.5, -0.8, -0.7, 3, 1.6, 1.15};
Cylinder(2) = {0, 0, -draught, 0, 0, draught + freeboard, R + h^2 / (12 * R)};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

e = R + h;
Physical Surface("hull") = Surface In BoundingBox{-e, -e, -e, e, e, e};
Physical Volume("fluid") = {3};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g + 0.5 * Max(Sqrt(x^2 + y^2 + z^2) - 0.25, 0), %g + 0.6 * Abs(z))", h,
                     h_surface);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

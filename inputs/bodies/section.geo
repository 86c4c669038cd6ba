// A section in a flume, with the still level at y = 0. It is a rectangle with rounded corners: a
// box if `bilge` is 0, and a circle if that is half the beam. With `half` only x > 0 is meshed.
DefineConstant[ beam = 0.3, draught = 0.1, freeboard = 0.1, bilge = 0, half = 0 ];
DefineConstant[ left = -2, right = 3, depth = 0.4, air = 0.35, hinge = 0 ];
DefineConstant[ h = 0.02, h_surface = 0.06, band = 0.05 ];  // cells at the hull, and at the surface
SetFactory("OpenCASCADE");

Rectangle(1) = {half ? 0 : left, -depth, 0, right - (half ? 0 : left), depth + air};
If (bilge >= beam / 2)
    // A little larger, so that the polygon has the circle's area.
    Disk(2) = {0, bilge - draught, 0, bilge + h^2 / (12 * bilge)};
ElseIf (bilge > 0)
    Rectangle(3) = {-beam / 2, -draught, 0, beam, draught + freeboard, bilge};
    Rectangle(4) = {-beam / 2, 0, 0, beam, freeboard};
    BooleanUnion(2) = { Surface{3}; Delete; }{ Surface{4}; Delete; };
Else
    Rectangle(2) = {-beam / 2, -draught, 0, beam, draught + freeboard};
EndIf
BooleanDifference(5) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

If (hinge < 0)  // the left end is a flap above this level
    Point(100) = {left, hinge, 0};
    BooleanFragments{ Surface{5}; Delete; }{ Point{100}; Delete; }
EndIf

e = h / 4;
hull[] = Curve In BoundingBox{-beam / 2 - e, -draught - e, -e, beam / 2 + e, freeboard + e, e};
Physical Curve("hull") = {hull[]};
Physical Surface("fluid") = {Surface{:}};

Field[1] = Distance;
Field[1].CurvesList = {hull[]};
Field[1].NumPointsPerCurve = 100;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g + 0.25 * F1, %g + 0.5 * Max(Abs(y) - %g, 0))", h, h_surface, band);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;

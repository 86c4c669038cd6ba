// A 2 x 1 rectangle or a 2 x 1 x 0.5 box, in two parts, with the groups that trouble readers: the
// floor is in two, the cut between the parts is inside, and the left part is in two.
DefineConstant[ dim = 3, h = 0.5, fluid = 1, groups = 1, periodic = 0 ];
SetFactory("OpenCASCADE");
e = 1e-3;
If (dim == 2)
    Rectangle(1) = {0, 0, 0, 1, 1};
    Rectangle(2) = {1, 0, 0, 1, 1};
    Coherence;
    bottom() = Curve In BoundingBox{-e, -e, -e, 2 + e, e, e};
    cut() = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, e};
    left() = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
    right() = Curve In BoundingBox{2 - e, -e, -e, 2 + e, 1 + e, e};
    If (periodic)
        Periodic Curve{right()} = {left()} Translate{2, 0, 0};
    EndIf
    If (groups)
        Physical Curve("outer walls", 1) = {Abs(CombinedBoundary{ Surface{:}; })};
        Physical Curve("floor", 2) = {bottom()};
        Physical Curve(3) = {cut()};
    EndIf
    If (groups && fluid)
        Physical Surface("fluid", 1) = {1, 2};
        Physical Surface("left", 2) = {1};
    EndIf
Else
    Box(1) = {0, 0, 0, 1, 1, 0.5};
    Box(2) = {1, 0, 0, 1, 1, 0.5};
    Coherence;
    bottom() = Surface In BoundingBox{-e, -e, -e, 2 + e, 1 + e, e};
    cut() = Surface In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, 1};
    left() = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1};
    right() = Surface In BoundingBox{2 - e, -e, -e, 2 + e, 1 + e, 1};
    If (periodic)
        Periodic Surface{right()} = {left()} Translate{2, 0, 0};
    EndIf
    If (groups)
        Physical Surface("outer walls", 1) = {Abs(CombinedBoundary{ Volume{:}; })};
        Physical Surface("floor", 2) = {bottom()};
        Physical Surface(3) = {cut()};
    EndIf
    If (groups && fluid)
        Physical Volume("fluid", 1) = {1, 2};
        Physical Volume("left", 2) = {1};
    EndIf
EndIf
// Finer at one corner, so that opposite sides match only if asked to.
MeshSize{ Point{:} } = h;
MeshSize{ Point In BoundingBox{-e, -e, -e, e, e, e} } = h / 3;

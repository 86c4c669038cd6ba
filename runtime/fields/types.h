/* The types of field. Each adds the functions of the field that `node` describes. */
#ifndef TIDEFORM_FIELD_TYPES_H
#define TIDEFORM_FIELD_TYPES_H

#include "fields/fields.h"

typedef void (*FieldMaker)(Fields *fields, const Fem *fem, const Node *node);

void make_coded_field(Fields *fields, const Fem *fem, const Node *node);
void make_water_block(Fields *fields, const Fem *fem, const Node *node);
void make_sharp_field(Fields *fields, const Fem *fem, const Node *node);
void make_surface_zone(Fields *fields, const Fem *fem, const Node *node);
void make_blended_field(Fields *fields, const Fem *fem, const Node *node);
void make_extreme_field(Fields *fields, const Fem *fem, const Node *node);
void make_regular_waves(Fields *fields, const Fem *fem, const Node *node);
void make_airy_waves(Fields *fields, const Fem *fem, const Node *node);
void make_jonswap_sea(Fields *fields, const Fem *fem, const Node *node);
void make_focused_wave(Fields *fields, const Fem *fem, const Node *node);
void make_wave_series(Fields *fields, const Fem *fem, const Node *node);
void make_solitary_wave(Fields *fields, const Fem *fem, const Node *node);
void make_wave_outflow(Fields *fields, const Fem *fem, const Node *node);

#endif

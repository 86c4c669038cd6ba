/* How --check goes on after a refusal: what was refused is left out, and so are the refusals that
 * would only follow from that. */
#include <string.h>

#include "input/node.h"

bool flaw_attempt(Node *node, Work work, void *context, int item) {
    Input *input = node->input;
    if (input->forgiving || input->clock) {
        work(context, item);
        return true;
    }
    if (fail_attempt(work, context, item))
        return true;
    input->context.depth = input->context.references = 0;
    for (; node; node = node->parent)
        node->flawed = true;
    return false;
}

static bool is_named(const Node *node, const char *name) {
    return node->name && !strcmp(node->name, name);
}

void input_hush_field(const char *name) {
    if (!*name)
        fail_hush("function '");
    fail_hush("function '%s/", name);
    fail_hush("function '%s'", name);
    fail_hush("there is no field '%s' of waves", name);
}

void input_hush_region(const char *name) {
    fail_hush("there is no boundary region '%s%s", name, *name ? "'" : "");
    fail_hush("the label '%s' is not bound", name);
    fail_hush("have no condition on the velocity");
    fail_hush("the tank is closed");
    fail_hush("has no facet to act on");
}

void flaw_hush(const Node *mapping, const Node *entry) {
    const Node *name = node_entry(entry, "name");
    if (is_named(mapping, "constants") || is_named(mapping, "physical_properties"))
        fail_hush("unknown name '%s'", entry->name);
    if (is_named(mapping, "physical_properties"))
        fail_hush("waves need gravity");
    if (is_named(mapping, "form_inputs"))
        fail_hush("'%s' is not bound", entry->name);
    if (is_named(mapping, "fields") || is_named(entry, "fields"))
        input_hush_field(name ? name->text : "");
    if (is_named(mapping, "boundary_conditions") || is_named(entry, "boundary_conditions"))
        input_hush_region(name ? name->text : "");
}

static void remove_flawed_items(Node *section) {
    for (int i = section->count - 1; i >= 0; i--)
        if (section->items[i]->flawed) {
            flaw_hush(section, section->items[i]);
            node_remove(section, i);
        }
}

void flaws_remove(Input *input) {
    const Node *root = input->root, *mesh = node_entry(root, "mesh");
    if (!mesh || mesh->flawed)
        fail_if_refused();
    if (root->flawed && !node_entry(root, "boundary_conditions"))
        input_hush_region("");
    for (int i = 0; i < root->count; i++)
        if (root->items[i]->kind == NODE_LIST || is_named(root->items[i], "initial_conditions"))
            remove_flawed_items(root->items[i]);
}

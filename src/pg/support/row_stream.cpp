#include "pg/support/row_stream.h"

namespace maptile::pg {

Datum estimate_rows(FunctionCallInfo fcinfo, double (*count)(FunctionCallInfo), int first) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (!IsA(node, SupportRequestRows)) PG_RETURN_POINTER(nullptr);
  auto* request = castNode(SupportRequestRows, node);
  if (request->root == nullptr || !is_funcclause(request->node)) PG_RETURN_POINTER(nullptr);

  List* const arguments = castNode(FuncExpr, request->node)->args;
  auto* known =
      static_cast<FunctionCallInfo>(palloc0(SizeForFunctionCallInfo(list_length(arguments))));
  known->nargs = static_cast<short>(list_length(arguments));
  for (int i = first; i < known->nargs; i++) {
    Node* value =
        estimate_expression_value(request->root, static_cast<Node*>(list_nth(arguments, i)));
    if (!IsA(value, Const) || castNode(Const, value)->constisnull) PG_RETURN_POINTER(nullptr);
    known->args[i].value = castNode(Const, value)->constvalue;
  }

  try {
    request->rows = count(known);
  } catch (const Error&) {
    PG_RETURN_POINTER(nullptr);  // the call reports it, if it is ever made
  }
  PG_RETURN_POINTER(request);
}

}  // namespace maptile::pg

// For the functions that read a user's table. Each may raise a server error.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

// The schema and name, quoted.
inline const char* qualified_name(Relation table) {
  return quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table)),
                                    RelationGetRelationName(table));
}

inline const char* quoted_name(Form_pg_attribute column) {
  return quote_identifier(NameStr(column->attname));
}

inline Form_pg_attribute find_column(Relation table, const char* name) {
  const int number = attnameAttNum(table, name, false);
  if (number == InvalidAttrNumber) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" of relation \"%s\" does not exist", name,
                   RelationGetRelationName(table)));
  }
  return TupleDescAttr(RelationGetDescr(table), number - 1);
}

// The SRID that a geometry or geography column's type declares, or 0.
inline int32_t declared_srid(Oid type, int32 typmod) {
  getBaseTypeAndTypmod(type, &typmod);
  return typmod < 0 ? 0 : typmod >> 8 & 0xFFFFF;
}

// Locked until the transaction ends, so that its names keep their meaning.
inline Relation open_readable(Oid oid) {
  Relation table = try_relation_open(oid, AccessShareLock);
  if (table == nullptr) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("relation with OID %u does not exist", oid));
  }
  switch (table->rd_rel->relkind) {
    case RELKIND_RELATION:
    case RELKIND_PARTITIONED_TABLE:
    case RELKIND_FOREIGN_TABLE:
    case RELKIND_VIEW:
    case RELKIND_MATVIEW:
      return table;
    default:
      ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
              errmsg("\"%s\" is not a table or a view", RelationGetRelationName(table)));
  }
}

struct Parameter {
  Oid type;
  NullableDatum datum;
};

// Constants to the planner.
inline ParamListInfo make_parameters(std::initializer_list<Parameter> parameters) {
  ParamListInfo list = makeParamList(static_cast<int>(parameters.size()));
  ParamExternData* next = list->params;
  for (const Parameter& p : parameters)
    *next++ = {p.datum.value, p.datum.isnull, PARAM_FLAG_CONST, p.type};
  return list;
}

}  // namespace maptile::pg

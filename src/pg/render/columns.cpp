#include "pg/render/columns.h"

#include "pg/support/boundary.h"
#include "pg/support/catalog.h"
#include "pg/support/foreign_text.h"
#include "pg/support/table.h"

extern "C" {
#include "utils/acl.h"
}

namespace maptile::pg {
namespace {

constexpr std::string_view kCountKey = "point_count";

bool has_type(Form_pg_attribute column, Type type) {
  return getBaseType(column->atttypid) == oid_of(type);
}

// Resolves the options' names. It holds plain values alone, and each method may raise an error.
class ColumnFinder {
 public:
  ColumnFinder(TupleDesc row_type, Relation table) : row_type_(row_type), table_(table) {}

  Form_pg_attribute operator[](int column) const { return TupleDescAttr(row_type_, column); }
  const char* name_of(int column) const { return NameStr((*this)[column]->attname); }

  int find(const char* name) const {
    if (table_ != nullptr) return find_column(table_, name)->attnum - 1;
    for (int i = 0; i < row_type_->natts; i++) {
      if (!(*this)[i]->attisdropped && strcmp(name_of(i), name) == 0) return i;
    }
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" of the row does not exist", name));
  }

  bool is_spatial(int column) const {
    return !(*this)[column]->attisdropped && (has_type((*this)[column], Type::kGeometry) ||
                                              has_type((*this)[column], Type::kGeography));
  }

  bool is_readable(int column, Oid role) const {
    if (table_ == nullptr) return true;
    const Oid table = RelationGetRelid(table_);
    return pg_class_aclcheck(table, role, ACL_SELECT) == ACLCHECK_OK ||
           pg_attribute_aclcheck(table, static_cast<AttrNumber>(column + 1), role, ACL_SELECT) ==
               ACLCHECK_OK;
  }

  int find_geometry(const char* name) const {
    const int column = find(name);
    if (!is_spatial(column)) refuse_type("geom_column", column, "geometry or geography");
    return column;
  }

  int only_geometry() const {
    StringInfoData names;
    initStringInfo(&names);
    int found = 0;
    int count = 0;
    for (int i = 0; i < row_type_->natts; i++) {
      if (!is_spatial(i)) continue;
      appendStringInfo(&names, "%s%s", count++ > 0 ? ", " : "", quoted_name((*this)[i]));
      found = i;
    }
    if (count == 1) return found;
    const char* const source =
        table_ != nullptr ? psprintf("\"%s\"", RelationGetRelationName(table_)) : "the row";
    if (count == 0) {
      ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
              errmsg("%s has no geometry or geography column", source),
              table_ != nullptr
                  ? errhint("Pass a table or a view that has one to be its geom_column.")
                  : 0);
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s has several geometry or geography columns", source),
            errhint("Pass geom_column, as one of %s.", names.data));
  }

  [[noreturn]] void refuse_type(const char* option, int column, const char* allowed) const {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s \"%s\" has type %s: must be %s", option, name_of(column),
                   format_type_be((*this)[column]->atttypid), allowed));
  }

 private:
  TupleDesc row_type_;
  Relation table_;
};

template <typename Items, typename Item>
bool has(const Items& items, const Item& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

}  // namespace

bool is_geography(Form_pg_attribute column) {
  return guarded([column] { return has_type(column, Type::kGeography); });
}

LayerColumns::LayerColumns(TupleDesc row_type, Relation table, const RenderOptions& options,
                           Forms attribute_forms, Oid grantee)
    : forms(attribute_forms) {
  const ColumnFinder finder(row_type, table);
  const auto find = [&](const std::string& name) {
    return guarded([&] { return finder.find(name.c_str()); });
  };
  const auto find_all = [&](const std::vector<std::string>& names) {
    std::vector<int> columns;
    for (const std::string& name : names) {
      const int column = find(name);
      if (!has(columns, column)) columns.push_back(column);
    }
    return columns;
  };
  const auto describe = [&](int column) {
    return Attribute{column, 0,
                     guarded([&] { return AttributeType::of(finder[column]->atttypid, forms); }),
                     finder[column]->attlen == -1, to_utf8(finder.name_of(column))};
  };

  geometry = guarded([&] {
    return options.geom_column ? finder.find_geometry(options.geom_column->c_str())
                               : finder.only_geometry();
  });

  std::vector<int> chosen = options.columns ? find_all(*options.columns) : std::vector<int>();
  for (int i = 0; !options.columns && i < row_type->natts; i++) {
    const bool is_default = guarded([&] {
      return !finder[i]->attisdropped && !finder.is_spatial(i) &&
             (forms == Forms::kPostgis ||
              finder.is_readable(i, OidIsValid(grantee) ? grantee : GetUserId()));
    });
    if (is_default) chosen.push_back(i);
  }
  if (options.id_column) {
    id = describe(find(*options.id_column));
    id_is_attribute = forms != Forms::kPostgis && options.columns && has(chosen, id->column);
    if (forms == Forms::kPostgis && !id->type.is_integer())
      guarded([&] { finder.refuse_type("id_column", id->column, "smallint, integer or bigint"); });
    if (!has(chosen, id->column)) chosen.push_back(id->column);
  }

  // The count and each sum need a key of their own, so they hide any column of that name.
  std::vector<std::string> tally_names;
  if (options.cluster) tally_names.emplace_back(kCountKey);
  for (const int column : find_all(options.sum)) {
    const Attribute& sum = sums.emplace_back(describe(column));
    if (!sum.type.is_number())
      guarded([&] { finder.refuse_type("sum column", column, "a number"); });
    if (has(tally_names, sum.name)) {
      throw Error(ErrorCode::kOutOfRange,
                  "sum column " + quote(finder.name_of(column)) + " has the name of " +
                      (sum.name == kCountKey ? "the count" : "another sum"),
                  "Rename it in a view or a subquery.");
    }
    tally_names.push_back(sum.name);
  }

  for (const int column : chosen) {
    if (column == geometry) continue;
    Attribute attribute = describe(column);
    if (has(tally_names, attribute.name)) continue;
    const uint32_t known = keys.size();
    // The id's key and the keys of JSON are not the layer's unless they are used.
    const bool is_listed =
        !attribute.type.is_open() && !(id && column == id->column && !id_is_attribute);
    attribute.key = is_listed ? keys.intern(attribute.name) : kUnlistedKey;
    if (is_listed && attribute.key < known) continue;  // of two columns of one name, the first
    has_open_attributes = has_open_attributes || attribute.type.is_open();
    attributes.push_back(std::move(attribute));
  }
  column_key_count = keys.size();
  for (const Attribute& sum : sums) keys.intern(sum.name);
  if (options.cluster) keys.intern(kCountKey);

  const auto sort_column = [&](const char* option, const std::string& name) {
    const int column = find(name);
    return guarded([&] {
      const auto sorted = SortColumn::of(column, finder[column]);
      if (!sorted) finder.refuse_type(option, column, "a type that can be sorted");
      return *sorted;
    });
  };
  if (options.rank) rank = sort_column("rank", *options.rank);
  if (options.order_by) order_by = sort_column("order_by", *options.order_by);
}

template <typename Self, typename Visit>
void LayerColumns::for_each_column(Self& self, Visit visit) {
  visit(self.geometry);
  for (auto& attribute : self.attributes) visit(attribute.column);
  for (auto& sum : self.sums) visit(sum.column);
  if (self.id) visit(self.id->column);
  if (self.rank) visit(self.rank->column);
  if (self.order_by) visit(self.order_by->column);
}

std::vector<int> LayerColumns::used() const {
  std::vector<int> columns;
  for_each_column(*this, [&](int column) { columns.push_back(column); });
  std::sort(columns.begin(), columns.end());
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

void LayerColumns::renumber() {
  const std::vector<int> columns = used();
  for_each_column(*this, [&](int& column) {
    column = static_cast<int>(std::lower_bound(columns.begin(), columns.end(), column) -
                              columns.begin());
  });
}

LayerSpec LayerColumns::spec_of(const RenderOptions& options, Tile tile,
                                const std::string& default_name) const {
  LayerSpec spec;
  spec.frame = {tile, options.extent, options.buffer};
  spec.name = to_utf8(options.layer ? *options.layer : default_name);
  spec.keys = keys;
  spec.column_count = column_key_count;
  spec.verbatim = forms == Forms::kPostgis;
  spec.tolerance = options.tolerance;
  spec.spacing = options.spacing;
  spec.max_bytes = static_cast<size_t>(options.max_bytes);
  spec.labels = options.labels;
  spec.cluster = options.cluster;
  spec.has_output_order = order_by.has_value();
  for (const Attribute& sum : sums)
    spec.sums.push_back(sum.type.is_float() ? LayerSpec::SumType::kReal
                                            : LayerSpec::SumType::kNumber);
  return spec;
}

}  // namespace maptile::pg

"""The tables that a define.xml becomes. They are the same for versions 1.0, 2.0 and 2.1."""

from trialsql.formats.metadata import columns

_ITEM = """label data_type type length:int significant_digits:int display_format codelist_oid comment_oid comment
    origin origin_source origin_text pages"""

_COLUMNS = {
    "define_study": """file define_version study_oid study_name study_description protocol standard standard_version
        created""",
    "define_standards": "oid name type publishing_set version status comment_oid",
    "define_datasets": """oid dataset sas_name domain label class known_class subclass structure purpose repeating:bool
        is_reference:bool has_no_data:bool non_standard:bool standard_oid comment_oid comment leaf_id href
        dataset_order:int""",
    "define_items": f"oid variable sas_name value_list_oid {_ITEM}",
    "define_variables": f"""dataset_oid dataset item_oid variable variable_order:int mandatory:bool key_sequence:int
        role method_oid has_no_data:bool non_standard:bool core value_list_oid {_ITEM}""",
    "define_keys": "dataset variable key_sequence:int",
    "define_values": f"""value_list_oid dataset variable item_oid name value_order:int mandatory:bool method_oid
        where_oid has_no_data:bool {_ITEM}""",
    "define_where": "where_oid condition:int item_oid dataset variable comparator value comment_oid",
    "define_codelists": """oid name data_type codelist_code dictionary dictionary_version standard_oid non_standard:bool
        comment_oid""",
    "define_terms": "codelist_oid term decode code extended:bool term_order:int",
    "define_methods": "oid name type text expression",
    "define_comments": "oid text",
    "define_origins": "item_oid origin origin_source text",
    "define_documents": "leaf_id href title role",
    "define_document_refs": "owner owner_oid leaf_id pages",
    "define_definitions": "element oid",
    "define_references": "element oid referrer",
    "define_schema_errors": "message",
}

SCHEMAS = {name: columns(f"{names} line:int") for name, names in _COLUMNS.items()}

/**
 * The part of the Spark Connect protocol that rowcast uses. A test holds every name, number and type to the
 * declarations in Spark's own jar. Fields of a `oneof` are `optional` here: the wire form is the same.
 */
export const PROTOCOL = `
syntax = "proto3";

message Plan { optional Relation root = 1; optional Command command = 2; }

message Relation {
  optional Read read = 2;
  optional Project project = 3;
  optional SetOperation set_op = 6;
  optional SQL sql = 10;
  optional LocalRelation local_relation = 11;
  optional Deduplicate deduplicate = 14;
  optional SubqueryAlias subquery_alias = 16;
  optional WithColumns with_columns = 23;
  optional CollectMetrics collect_metrics = 29;
  optional WithWatermark with_watermark = 33;
  optional CachedLocalRelation cached_local_relation = 36;
  optional CachedRemoteRelation cached_remote_relation = 37;
  optional WithRelations with_relations = 41;
  optional ChunkedCachedLocalRelation chunked_cached_local_relation = 45;
}
message Read {
  optional NamedTable named_table = 1;
  optional DataSource data_source = 2;
  bool is_streaming = 3;
  message NamedTable { string unparsed_identifier = 1; }
  message DataSource {
    optional string format = 1;
    optional string schema = 2;
    map<string, string> options = 3;
    repeated string paths = 4;
  }
}
message Project { Relation input = 1; repeated Expression expressions = 3; }
message SQL { string query = 1; map<string, Expression> named_arguments = 4; repeated Expression pos_arguments = 5; }
message LocalRelation { optional bytes data = 1; optional string schema = 2; }
message Deduplicate {
  Relation input = 1;
  repeated string column_names = 2;
  optional bool all_columns_as_keys = 3;
  optional bool within_watermark = 4;
}
message SubqueryAlias { Relation input = 1; string alias = 2; }
message WithColumns { Relation input = 1; repeated Expression.Alias aliases = 2; }
message CollectMetrics { Relation input = 1; string name = 2; repeated Expression metrics = 3; }
message WithWatermark { Relation input = 1; string event_time = 2; string delay_threshold = 3; }
message SetOperation {
  Relation left_input = 1;
  Relation right_input = 2;
  SetOpType set_op_type = 3;
  optional bool is_all = 4;
  enum SetOpType { SET_OP_TYPE_UNSPECIFIED = 0; SET_OP_TYPE_UNION = 2; }
}
message CachedLocalRelation { string hash = 3; }
message CachedRemoteRelation { string relation_id = 1; }
message WithRelations { Relation root = 1; repeated Relation references = 2; }
message ChunkedCachedLocalRelation { repeated string dataHashes = 1; optional string schemaHash = 2; }

message Expression {
  optional Literal literal = 1;
  optional ExpressionString expression_string = 4;
  message Literal { optional int64 long = 7; optional double double = 11; }
  message Alias { Expression expr = 1; repeated string name = 2; optional string metadata = 3; }
  message ExpressionString { string expression = 1; }
}

message DataType {
  optional NULL null = 1;
  optional Binary binary = 2;
  optional Boolean boolean = 3;
  optional Byte byte = 4;
  optional Short short = 5;
  optional Integer integer = 6;
  optional Long long = 7;
  optional Float float = 8;
  optional Double double = 9;
  optional Decimal decimal = 10;
  optional String string = 11;
  optional Char char = 12;
  optional VarChar var_char = 13;
  optional Date date = 14;
  optional Timestamp timestamp = 15;
  optional TimestampNTZ timestamp_ntz = 16;
  optional Array array = 20;
  optional Struct struct = 21;
  optional Map map = 22;
  optional TimestampNTZNanos timestamp_ntz_nanos = 29;
  optional TimestampLTZNanos timestamp_ltz_nanos = 30;
  message NULL {} message Binary {} message Boolean {} message Byte {} message Short {} message Integer {}
  message Long {} message Float {} message Double {} message String {} message Char {} message VarChar {}
  message Date {} message Timestamp {} message TimestampNTZ {}
  message TimestampNTZNanos {} message TimestampLTZNanos {}
  message Decimal { optional int32 scale = 1; optional int32 precision = 2; }
  message Array { DataType element_type = 1; bool contains_null = 2; }
  message Struct { repeated StructField fields = 1; }
  message StructField { string name = 1; DataType data_type = 2; bool nullable = 3; }
  message Map { DataType key_type = 1; DataType value_type = 2; bool value_contains_null = 3; }
}

message Command {
  optional WriteOperation write_operation = 2;
  optional CreateDataFrameViewCommand create_dataframe_view = 3;
  optional WriteStreamOperationStart write_stream_operation_start = 6;
  optional StreamingQueryCommand streaming_query_command = 7;
  optional CheckpointCommand checkpoint_command = 14;
  optional RemoveCachedRemoteRelationCommand remove_cached_remote_relation_command = 15;
}
message WriteOperation {
  Relation input = 1;
  optional string source = 2;
  optional string path = 3;
  SaveMode mode = 5;
  repeated string partitioning_columns = 7;
  map<string, string> options = 9;
  enum SaveMode {
    SAVE_MODE_UNSPECIFIED = 0;
    SAVE_MODE_APPEND = 1;
    SAVE_MODE_OVERWRITE = 2;
    SAVE_MODE_ERROR_IF_EXISTS = 3;
  }
}
message CreateDataFrameViewCommand { Relation input = 1; string name = 2; bool replace = 4; }
message CheckpointCommand { Relation relation = 1; bool local = 2; bool eager = 3; }
message RemoveCachedRemoteRelationCommand { CachedRemoteRelation relation = 1; }
message CheckpointCommandResult { CachedRemoteRelation relation = 1; }
message WriteStreamOperationStart {
  Relation input = 1;
  string format = 2;
  map<string, string> options = 3;
  repeated string partitioning_column_names = 4;
  optional string processing_time_interval = 5;
  optional bool available_now = 6;
  string output_mode = 9;
  string query_name = 10;
  optional string path = 11;
}
message WriteStreamOperationStartResult { StreamingQueryInstanceId query_id = 1; }
message StreamingQueryInstanceId { string id = 1; string run_id = 2; }
message StreamingQueryCommand {
  StreamingQueryInstanceId query_id = 1;
  optional bool status = 2;
  optional bool recent_progress = 4;
  optional bool stop = 5;
  optional bool process_all_available = 6;
  optional bool exception = 8;
  optional AwaitTerminationCommand await_termination = 9;
  message AwaitTerminationCommand { optional int64 timeout_ms = 2; }
}
message StreamingQueryCommandResult {
  optional StatusResult status = 2;
  optional RecentProgressResult recent_progress = 3;
  optional ExceptionResult exception = 5;
  optional AwaitTerminationResult await_termination = 6;
  message StatusResult { bool is_active = 4; }
  message RecentProgressResult { repeated string recent_progress_json = 5; }
  message ExceptionResult {
    optional string exception_message = 1;
    optional string error_class = 2;
    optional string stack_trace = 3;
  }
  message AwaitTerminationResult { bool terminated = 1; }
}

message UserContext { string user_id = 1; }

message ExecutePlanRequest {
  string session_id = 1;
  UserContext user_context = 2;
  Plan plan = 3;
  optional string client_type = 4;
  repeated RequestOption request_options = 5;
  optional string operation_id = 6;
  optional string client_observed_server_side_session_id = 8;
  message RequestOption { optional ReattachOptions reattach_options = 1; }
}
message ReattachOptions { bool reattachable = 1; }
message ReattachExecuteRequest {
  string session_id = 1;
  UserContext user_context = 2;
  string operation_id = 3;
  optional string last_response_id = 5;
  optional string client_observed_server_side_session_id = 6;
}
message ExecutePlanResponse {
  optional ArrowBatch arrow_batch = 2;
  repeated ObservedMetrics observed_metrics = 6;
  DataType schema = 7;
  optional WriteStreamOperationStartResult write_stream_operation_start_result = 8;
  optional StreamingQueryCommandResult streaming_query_command_result = 9;
  string response_id = 13;
  optional ResultComplete result_complete = 14;
  optional ExecutionProgress execution_progress = 18;
  optional CheckpointCommandResult checkpoint_command_result = 19;
  message ArrowBatch { int64 row_count = 1; bytes data = 2; }
  message ObservedMetrics { string name = 1; repeated Expression.Literal values = 2; }
  message ResultComplete {}
  message ExecutionProgress {
    repeated StageInfo stages = 1;
    message StageInfo { int64 num_tasks = 2; int64 num_completed_tasks = 3; }
  }
}
message ReleaseExecuteRequest {
  string session_id = 1;
  UserContext user_context = 2;
  string operation_id = 3;
  optional ReleaseAll release_all = 5;
  message ReleaseAll {}
}
message ReleaseExecuteResponse {}
message InterruptRequest {
  string session_id = 1;
  UserContext user_context = 2;
  InterruptType interrupt_type = 4;
  optional string operation_id = 6;
  enum InterruptType { INTERRUPT_TYPE_UNSPECIFIED = 0; INTERRUPT_TYPE_OPERATION_ID = 3; }
}
message InterruptResponse {}
message ReleaseSessionRequest { string session_id = 1; UserContext user_context = 2; }
message ReleaseSessionResponse {}

message AnalyzePlanRequest {
  string session_id = 1;
  UserContext user_context = 2;
  optional Schema schema = 4;
  optional Explain explain = 5;
  optional SparkVersion spark_version = 10;
  optional string client_observed_server_side_session_id = 17;
  message SparkVersion {}
  message Schema { Plan plan = 1; }
  message Explain {
    Plan plan = 1;
    ExplainMode explain_mode = 2;
    enum ExplainMode { EXPLAIN_MODE_UNSPECIFIED = 0; EXPLAIN_MODE_SIMPLE = 1; }
  }
}
message AnalyzePlanResponse {
  optional Schema schema = 2;
  optional Explain explain = 3;
  optional SparkVersion spark_version = 8;
  message SparkVersion { string version = 1; }
  message Schema { DataType schema = 1; }
  message Explain { string explain_string = 1; }
}

message KeyValue { string key = 1; optional string value = 2; }
message ConfigRequest {
  string session_id = 1;
  UserContext user_context = 2;
  Operation operation = 3;
  optional string client_type = 4;
  optional string client_observed_server_side_session_id = 8;
  message Operation { optional Set set = 1; }
  message Set { repeated KeyValue pairs = 1; }
}
message ConfigResponse { string server_side_session_id = 4; }

message AddArtifactsRequest {
  string session_id = 1;
  UserContext user_context = 2;
  optional Batch batch = 3;
  optional BeginChunkedArtifact begin_chunk = 4;
  optional ArtifactChunk chunk = 5;
  optional string client_observed_server_side_session_id = 7;
  message ArtifactChunk { bytes data = 1; int64 crc = 2; }
  message Batch { repeated SingleChunkArtifact artifacts = 1; }
  message SingleChunkArtifact { string name = 1; ArtifactChunk data = 2; }
  message BeginChunkedArtifact {
    string name = 1;
    int64 total_bytes = 2;
    int64 num_chunks = 3;
    ArtifactChunk initial_chunk = 4;
  }
}
message AddArtifactsResponse {
  repeated ArtifactSummary artifacts = 1;
  message ArtifactSummary { bool is_crc_successful = 2; }
}

message FetchErrorDetailsRequest { string session_id = 1; UserContext user_context = 2; string error_id = 3; }
message FetchErrorDetailsResponse {
  repeated Error errors = 2;
  message Error { repeated string error_type_hierarchy = 1; string message = 2; optional SparkThrowable spark_throwable = 5; }
  message SparkThrowable {
    optional string error_class = 1;
    map<string, string> message_parameters = 2;
    repeated QueryContext query_contexts = 3;
  }
  message QueryContext { string fragment = 5; }
}

message Status { repeated Any details = 3; }
message Any { string type_url = 1; bytes value = 2; }
message ErrorInfo { map<string, string> metadata = 3; }
`;

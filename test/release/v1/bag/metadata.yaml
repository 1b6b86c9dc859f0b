rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 550000000
  files:
  - duration:
      nanoseconds: 550000000
    message_count: 48
    path: bag.mcap
    starting_time:
      nanoseconds_since_epoch: 1700000000000000000
  message_count: 48
  relative_file_paths:
  - bag.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1700000000000000000
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 12
    topic_metadata:
      name: /state
      offered_qos_profiles: []
      serialization_format: cdr
      type: rtlc_ros/msg/VehicleState
      type_description_hash: 
        RIHS01_63f980be7671491022d8f522da6ae6f4198543fafa99561d571883ba7558eff8
  - message_count: 12
    topic_metadata:
      name: /cmd_nominal
      offered_qos_profiles: []
      serialization_format: cdr
      type: geometry_msgs/msg/AccelStamped
      type_description_hash: 
        RIHS01_ef1df9eabae0a708cc049a061ebcddc4e2a5f745730100ba680e086a9698b165
  - message_count: 12
    topic_metadata:
      name: /filter_status
      offered_qos_profiles: []
      serialization_format: cdr
      type: rtlc_ros/msg/FilterStatus
      type_description_hash: 
        RIHS01_6a0c0ffaa6480ab40ed6b4225b3e12926627b4aef7c7819044bee771df1f45bf
  - message_count: 12
    topic_metadata:
      name: /model/status
      offered_qos_profiles: []
      serialization_format: cdr
      type: rtlc_ros/msg/ModelStatus
      type_description_hash: 
        RIHS01_d965a48219380ea2d15f9ca79f5e0e4a5aa9ae12b0e8d695818e83ac16eb0151
  version: 9

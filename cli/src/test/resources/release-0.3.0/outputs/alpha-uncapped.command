alpha
hospital
--uncapped
--confirm
--threads
1
